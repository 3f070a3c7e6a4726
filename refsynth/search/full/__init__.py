"""The method `full-search`: CNOT circuits all-to-all.

Start with portfolio.py, which also has the descents for sparse matrices. A dense matrix is halved
by divide.py, whose blocks go to beam.py or column_sweep.py.

The beam solves whole matrices of up to about 20 qubits, where a row or column costs the square root
of its weight, and blocks of up to 48 x 48, with weights to the power 3/2. Larger blocks take the
column sweep, in groups of about log n - 4 columns. For a sparse matrix, runs of 4 to 12 layers are
synthesised afresh, again and again. From 9 to 128 qubits, a matrix with symmetries or words (at
effort "best", any sparse one) also takes rewrite/shrinking/, which presses circuits of few gates
into one layer less than the best so far.

Keeping outputs in place costs divide.py 1 to 3 layers, not 6. Other circuits have their permutation
folded in: a CNOT followed by a SWAP is two CNOTs.
"""
