"""The method `full-search`: CNOT circuits all-to-all.

Start with portfolio.py, which also has the descents for sparse matrices. A dense matrix is halved
by divide.py, whose blocks go to beam.py or column_sweep.py.
"""
