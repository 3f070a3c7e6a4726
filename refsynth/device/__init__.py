"""Graph work on coupling maps. Nothing here knows of operators or circuits.

Start with regions.py, on sets of qubits as masks. routes.py has shortest paths and token swapping,
path.py and lineup.py long paths, and steiner_trees.py trees that are quick to sweep. lattice.py and
chain.py find ladders, grids and lines of blocks. placement.py and distances.py choose wires.

The frozen circuits of synth/ rest on regions.py, path.py, steiner_trees.py, lattice.py and
chain.py. Their limits and choices are those of release 0.1.0, and may not change.
"""
