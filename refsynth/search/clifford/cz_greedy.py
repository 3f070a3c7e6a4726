# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.cz_greedy import thin_out_graph as thin_out_graph  # moved
from refsynth.synth.clifford.cz_greedy import _thinning_layer as _thinning_layer  # moved
