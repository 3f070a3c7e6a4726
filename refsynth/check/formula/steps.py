# ruff: noqa
# fmt: off
# stub
from refsynth.check.formula.clauses import add_step as add_step  # moved
from refsynth.check.formula.clauses import _may_lead as _may_lead  # moved
