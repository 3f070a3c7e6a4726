# ruff: noqa
# fmt: off
# stub
from refsynth.search.full.portfolio import descend_by_layers as descend_by_layers  # moved
from refsynth.search.full.portfolio import greedy_descents as greedy_descents  # moved
from refsynth.search.full.portfolio import rewrite_a_window as rewrite_a_window  # moved
