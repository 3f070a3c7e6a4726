# ruff: noqa
# fmt: off
# stub
from refsynth.model.program.gates import NOISE as NOISE  # moved
from refsynth.model.program.gates import ANNOTATIONS as ANNOTATIONS  # moved
