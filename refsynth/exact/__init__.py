"""Proven optima, by Z3 and by enumeration. Only this package imports Z3.

Start with search.py, which asks Z3 about the formulas of check/formula/ and reads a circuit
back by decode.py. refutation.py makes certificates. enumeration.py, boxes.py and set_cover.py
reproduce tables and reductions of the papers.
"""
