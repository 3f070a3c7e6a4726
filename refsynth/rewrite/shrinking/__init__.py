"""Fewer gates, or fewer layers, by a random walk among the CNOT circuits of one matrix.

Start with walk.py, which makes the steps. annealing.py runs walks towards a goal, and shares the
work among them. portfolio.py starts them from the descents of search/size/.

Steps that add a gate are taken with a chance that falls to zero. Circuits of up to 80 gates also
have long stretches descended afresh. To keep outputs in place, the permutation is split into SWAPs
beside gates on the same wires, where each costs one gate.
"""
