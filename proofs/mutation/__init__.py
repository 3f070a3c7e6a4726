"""Do the proofs and tests notice small faults? `python -m proofs.mutation` counts them.

mutants.py makes the faults and listed.py reads them, judges.py runs proofs and tests against one,
suite.py turns pytest's tests into such judges, and tally.py keeps the score. It needs `os.fork`.
"""
