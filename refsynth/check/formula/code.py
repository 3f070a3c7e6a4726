# ruff: noqa
# fmt: off
# stub
from refsynth.check.formula.clifford import code_formula as code_formula  # moved
from refsynth.check.formula.clifford import _at_the_end as _at_the_end  # moved
from refsynth.check.formula.clifford import _add_inputs as _add_inputs  # moved
