"""Verification conditions for whole functions, generated from the shipped source.

theory.py has the terms and their laws, and values.py the Python values that are made of them.
interpreter.py runs a function's syntax tree on those, with the operators and built-in functions of
operations.py, along the paths of path.py. contract.py states and checks what a function promises.
induction.py and lemmas.py prove the lemmas that speak of no code. algebra.py has more terms and
laws, which a proof has to ask for.
"""
