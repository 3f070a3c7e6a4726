"""Rebuilding the CNOTs of a unitary segment, for all-to-all connectivity.

Start with parity_search.py. It splits the other gates into stages.py, and finds CNOTs that meet
each stage's needs, by a beam of partial_circuits.py. two_sided.py serves stages on most wires.

A T gate needs its parity on any wire, and a Hadamard one on which no other wire depends. T gates of
one layer stay in one layer. The search takes up to 160 connected wires.
"""
