# ruff: noqa
# fmt: off
# stub
from refsynth.model.program.folding import X as X  # moved
from refsynth.model.program.folding import Y as Y  # moved
from refsynth.model.program.folding import Z as Z  # moved
from refsynth.model.program.folding import Frame as Frame  # moved
from refsynth.model.program.folding import Turn as Turn  # moved
from refsynth.model.program.folding import _QUARTER as _QUARTER  # moved
from refsynth.model.program.folding import _NAMED as _NAMED  # moved
from refsynth.model.program.folding import _HADAMARD as _HADAMARD  # moved
from refsynth.model.program.folding import split_turns as split_turns  # moved
from refsynth.model.program.folding import _turned as _turned  # moved
from refsynth.model.program.folding import _frame_of as _frame_of  # moved
from refsynth.model.program.folding import _zeros as _zeros  # moved
from refsynth.model.program.folding import _rounded as _rounded  # moved
from refsynth.model.program.folding import _clifford_words as _clifford_words  # moved
