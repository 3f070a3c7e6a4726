"""Routing: a circuit in, the same circuit on a device out, with its SWAPs chosen for depth or size.

circuits.py     the entry point for CNOT and Clifford circuits
programs.py     the entry points for any gates
plan.py         the router's input and output, and how a plan becomes gates
blocks.py       gates on the same two qubits as one, which a SWAP can join
planner.py      first layouts, and rounds of routings forwards and backwards
swap_search.py  how one round chooses its SWAPs
batch.py        the arrays that hold the routings of a round
"""
