# ruff: noqa
# fmt: off
# stub
from refsynth.model.goal import Effort as Effort  # moved
from refsynth.model.goal import EFFORTS as EFFORTS  # moved
