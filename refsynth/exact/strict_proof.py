# ruff: noqa
# fmt: off
# stub
from refsynth.exact.refutation import _Clause as _Clause  # moved
from refsynth.exact.refutation import strict_proof as strict_proof  # moved
from refsynth.exact.refutation import _LivingClauses as _LivingClauses  # moved
