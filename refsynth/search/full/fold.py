# ruff: noqa
# fmt: off
# stub
from refsynth.search.in_place import fold_permutation as fold_permutation  # moved
