# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.generate import Numbers as Numbers  # moved
from refsynth.synth.blocks.generate import _ONES as _ONES  # moved
from refsynth.synth.blocks.generate import Moves as Moves  # moved
from refsynth.synth.blocks.generate import subspace_moves as subspace_moves  # moved
from refsynth.synth.blocks.generate import matrix_moves as matrix_moves  # moved
from refsynth.synth.blocks.generate import subspace_numbers as subspace_numbers  # moved
from refsynth.synth.blocks.generate import _echelon_forms as _echelon_forms  # moved
