"""The block algorithm of de Brugière and Martiel (2023), for ladders, grids and lines of blocks.

Start with algorithm_1.py, which runs on a block_line.py, and asks boxes.py for a box that solves
one of problems.py on a local_graph.py. Boxes come from a table (table.py, made by generate*.py and
kept by store.py) or, for fully connected blocks, from complete.py.

The rest is ours. best_line.py is the method `blocks`: it runs the algorithm with early gates on the
best of layouts.py. steiner.py first eliminates the qubits that fit no block, by row_column.py.
"""
