# ruff: noqa
# fmt: off
# stub
from refsynth.model.gate import finish_times as finish_times  # moved
from refsynth.model.gate import cnot_depth as cnot_depth  # moved
from refsynth.model.gate import apply_cnots as apply_cnots  # moved
