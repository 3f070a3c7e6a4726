"""From a DRAT refutation to a trimmed one with hints (LRAT), which check/lrat.py can follow.

Start with hints.py. steps.py reads the text, and propagation.py finds what each lemma rests on.
trimming.py shortens a proof that came with hints.
None of this is trusted: a mistake here makes the check fail.
"""
