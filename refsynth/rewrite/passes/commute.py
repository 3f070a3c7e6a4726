# ruff: noqa
# fmt: off
# stub
from refsynth.engine.scheduling import AnyGate as AnyGate  # moved
from refsynth.engine.scheduling import _CNOT as _CNOT  # moved
from refsynth.engine.scheduling import cancel as cancel  # moved
from refsynth.engine.scheduling import schedule as schedule  # moved
