# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.spaces import CostShape as Taste  # moved
from refsynth.search.size.spaces import line_prices as line_prices  # moved
from refsynth.search.size.spaces import fingerprints as fingerprints  # moved
