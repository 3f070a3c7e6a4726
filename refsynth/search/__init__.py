"""A target in, a circuit out, by refsynth's own heuristics. Their circuits may change.

labels/          dense matrices and Cliffords on a device; start with echelon.py
full/            CNOT circuits all-to-all; start with portfolio.py
size/            the fewest gates, for matrices and Cliffords; start with descent.py
clifford/        Cliffords and states; start with line_search.py
codes/           states and encoders of stabilizer codes; start with remainder.py
tables.py        the optimum of each matrix on up to 4 wires, and of each Clifford on up to 3
whole_layers.py  up to 8 wires, on any device

shortcuts.py and permutations.py serve targets with easy structure, and in_place.py brings permuted
outputs back to their wires. wiring.py and marginals.py guess where a given circuit leaves its
outputs. effort.py holds what each effort buys.
"""
