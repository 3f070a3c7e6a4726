# ruff: noqa
# fmt: off
# stub
from refsynth.search.codes.elimination import _PATHS as _PATHS  # moved
from refsynth.search.codes.elimination import reduce_along_path as reduce_along_path  # moved
from refsynth.search.codes.elimination import _free_the_others as _free_the_others  # moved
from refsynth.search.codes.elimination import _labelled as _labelled  # moved
