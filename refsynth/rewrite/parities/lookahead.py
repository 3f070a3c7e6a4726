# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.parities.partial_circuits import Bits as Bits  # moved
from refsynth.rewrite.parities.partial_circuits import MOST_STAGES_AHEAD as MOST_STAGES_AHEAD  # moved
from refsynth.rewrite.parities.partial_circuits import Window as Window  # moved
from refsynth.rewrite.parities.partial_circuits import _Needs as _Needs  # moved
from refsynth.rewrite.parities.partial_circuits import Windows as Windows  # moved
