"""The block algorithm of de Brugière and Martiel (2023), for ladders, grids and lines of blocks.

Start with algorithm_1.py, which runs on a block_line.py, and asks boxes.py for a box that solves
one of problems.py on a local_graph.py. Boxes come from a table (table.py, made by generate*.py and
kept by store.py) or, for fully connected blocks, from complete.py.

The rest is ours. best_line.py is the method `blocks`: it runs the algorithm with early gates on the
best of layouts.py. steiner.py first eliminates the qubits that fit no block, by row_column.py.

A mixed layout runs step 1 on blocks of 4, splits them in one more round, and runs step 2 on blocks
of 2. On a grid its extra edges join, at each turn, the outer column of rows r and r + 1 to that of
rows r + 2 and r + 3. The search for layouts is bounded, so it may miss one; the guarantee is the
least bound among those that it finds.
"""
