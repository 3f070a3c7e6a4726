# ruff: noqa
# fmt: off
# stub
from refsynth.search.one_way import MAX_GATES as MAX_GATES  # moved
from refsynth.search.one_way import eliminate_along_arcs as eliminate_along_arcs  # moved
from refsynth.search.one_way import _add_path_sum as _add_path_sum  # moved
from refsynth.search.one_way import _places as _places  # moved
