# ruff: noqa
# fmt: off
# stub
from refsynth.search.in_place import _MOST_AXES as _MOST_AXES  # moved
from refsynth.search.in_place import fold_permutation as fold_permutation  # moved
from refsynth.search.in_place import _fold as _fold  # moved
from refsynth.search.in_place import _tails as _tails  # moved
from refsynth.search.in_place import on_one_cycle as on_one_cycle  # moved
