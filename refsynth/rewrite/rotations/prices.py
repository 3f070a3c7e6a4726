# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.rotations.moves import MOST_ON_DEVICE as MOST_ON_DEVICE  # moved
from refsynth.rewrite.rotations.moves import UNIT as UNIT  # moved
from refsynth.rewrite.rotations.moves import StringCosts as Prices  # moved
