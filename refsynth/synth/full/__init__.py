"""CNOT circuits with all-to-all connectivity and no ancillas.

De Brugière et al. (2021): start with dacsynth.py. Its section III-A is tiles.py, with Table II in
tile_census.py, and its section IV is greedy.py. Jiang et al. (2020): start with jiang.py, which
works over finite_field.py; its other results are fans.py, trees.py and prime_field.py. The
baselines of both papers are elimination.py, pmh.py and maslov_zindorf.py. All share reduction.py,
permutation.py and matchings.py, and have their bounds in recurrences.py.
"""
