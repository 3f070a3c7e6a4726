# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.replacement import Piece as Piece  # moved
from refsynth.rewrite.replacement import cnot_blocks as cnot_blocks  # moved
from refsynth.rewrite.replacement import unitary_segments as unitary_segments  # moved
from refsynth.rewrite.replacement import cut as cut  # moved
from refsynth.rewrite.replacement import bounded as bounded  # moved
from refsynth.rewrite.replacement import _Part as _Part  # moved
from refsynth.rewrite.replacement import _connected_parts as _connected_parts  # moved
