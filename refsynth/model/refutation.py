# ruff: noqa
# fmt: off
# stub
from refsynth.model.problem import Hinted as Hinted  # moved
from refsynth.model.problem import Unhinted as Unhinted  # moved
from refsynth.model.problem import told_apart as told_apart  # moved
