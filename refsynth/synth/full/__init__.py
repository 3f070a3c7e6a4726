"""CNOT circuits with all-to-all connectivity and no ancillas.

De Brugière et al. (2021): start with dacsynth.py, which zeroes blocks by one of zero_*.py; its
section IV is greedy.py. Jiang et al. (2020): start with jiang.py, which uses layover.py,
traversal.py, finite_field.py and fans.py; trees.py and prime_field.py stand alone. The baselines of
both papers are elimination.py, pmh.py and maslov_zindorf.py.
"""
