# ruff: noqa
# fmt: off
# stub
from refsynth.check.formula.clauses import format_dimacs as format_dimacs  # moved
