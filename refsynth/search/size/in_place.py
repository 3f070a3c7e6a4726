# ruff: noqa
# fmt: off
# stub
from refsynth.search.in_place import _GATE_VISITS as _GATE_VISITS  # moved
from refsynth.search.in_place import in_place as in_place  # moved
from refsynth.search.in_place import _with_swaps as _with_swaps  # moved
from refsynth.search.in_place import _split as _split  # moved
