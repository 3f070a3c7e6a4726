# ruff: noqa
# fmt: off
# stub
from refsynth.search.whole_layers import Found as Found  # moved
from refsynth.search.whole_layers import search_small as search_small  # moved
from refsynth.search.whole_layers import _packed as _packed  # moved
from refsynth.search.whole_layers import _label_cost as _label_cost  # moved
from refsynth.search.whole_layers import _distance_cost as _distance_cost  # moved
