# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.jiang import traversal_length as traversal_length  # moved
from refsynth.synth.full.jiang import row_traversal as row_traversal  # moved
from refsynth.synth.full.jiang import _first_nonzero as _first_nonzero  # moved
from refsynth.synth.full.jiang import Vector as Vector  # moved
from refsynth.synth.full.jiang import Square as Square  # moved
