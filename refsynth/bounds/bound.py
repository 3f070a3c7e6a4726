# ruff: noqa
# fmt: off
# stub
from refsynth.model.problem import TYPICAL_EXCEPTIONS as TYPICAL_EXCEPTIONS  # moved
from refsynth.model.problem import Bound as Bound  # moved
