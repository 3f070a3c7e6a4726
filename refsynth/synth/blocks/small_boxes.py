# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.boxes import MOST_SMALL_WIRES as MOST_SMALL_WIRES  # moved
from refsynth.synth.blocks.boxes import SmallBoxes as SmallBoxes  # moved
from refsynth.synth.blocks.boxes import _unbeaten as _unbeaten  # moved
