# ruff: noqa
# fmt: off
# stub
from refsynth.model.program.timing import ProgramMetric as ProgramMetric  # moved
from refsynth.model.program.timing import PROGRAM_METRICS as PROGRAM_METRICS  # moved
from refsynth.model.program.timing import TwoQubitTimings as TwoQubitTimings  # moved
from refsynth.model.program.timing import two_qubit_size as two_qubit_size  # moved
