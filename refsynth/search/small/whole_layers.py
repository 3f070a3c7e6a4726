# ruff: noqa
# fmt: off
# stub
from refsynth.search.whole_layers import Found as Found  # moved
from refsynth.search.whole_layers import search_small as search_small  # moved
