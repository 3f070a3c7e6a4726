"""Rebuilding the CNOTs of a unitary segment, for all-to-all connectivity.

Start with parity_search.py. It splits the other gates into stages.py, and finds CNOTs that meet
each stage's needs, by a beam of partial_circuits.py. two_sided.py serves stages on most wires.
"""
