# ruff: noqa
# fmt: off
# stub
from refsynth.check.propagation import Clause as Clause  # moved
from refsynth.check.propagation import Propagator as Propagator  # moved
