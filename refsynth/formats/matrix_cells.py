# ruff: noqa
# fmt: off
# stub
from refsynth.formats.matrices import WORDS as WORDS  # moved
from refsynth.formats.matrices import NUMBER as NUMBER  # moved
from refsynth.formats.matrices import _DECIMAL as _DECIMAL  # moved
from refsynth.formats.matrices import _PREFIXED as _PREFIXED  # moved
from refsynth.formats.matrices import Row as Row  # moved
from refsynth.formats.matrices import cells_of as cells_of  # moved
from refsynth.formats.matrices import is_bit as is_bit  # moved
from refsynth.formats.matrices import bit_of as bit_of  # moved
from refsynth.formats.matrices import digits_of as digits_of  # moved
from refsynth.formats.matrices import is_packed as is_packed  # moved
from refsynth.formats.matrices import unpacked as unpacked  # moved
from refsynth.formats.matrices import _base as _base  # moved
