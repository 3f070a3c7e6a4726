"""Routing: a circuit in, the same circuit on a device out, with its SWAPs chosen for depth or size.

circuits.py     the entry point for CNOT and Clifford circuits
programs.py     the entry points for any gates
plan.py         the router's input and output, and how a plan becomes gates
blocks.py       gates on the same two qubits as one, which a SWAP can join
planner.py      first layouts, and rounds of routings forwards and backwards
swap_search.py  how one round chooses its SWAPs
batch.py        the arrays that hold the routings of a round

Gates commute if they have the same Pauli on each shared wire, once one-qubit Cliffords are moved to
the end. Measurements, resets, conditions and barriers keep their order.

Up to 256 routings advance together, a layer at a time, and every fourth layer the best third
replace the worst. A SWAP is worth more if it merges with a gate (one CNOT, not three) or moves a
zero (two). For size there are no layers, and only the best SWAPs are made. If outputs must stay in
place, a qubit's own wire counts as its last partner. A form without SWAPs races too, in which each
CNOT is done across the wires between.

A backtracking search looks for a layout that needs no SWAP. Otherwise annealing proposes layouts.
If at most a third of the qubits are in use at any time, as in a swap test, one more layout puts
them along a path in the order in which they are needed.
"""
