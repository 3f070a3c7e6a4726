"""Machine-checked theorems about the code that runs. Check them with `python -m proofs`.

Start with theorems.py, which chains the claims that the other modules list in `CLAIMS`. The files
whole_*.py hold contracts for whole functions, which vc/ proves from the source; read whole_kms.py
first. symbolic.py and loops.py run smaller pieces of shipped code on symbols, and links.py joins
the lemmas on those. docs/reference/proofs.md gives the scope of each proof.
"""
