# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.spaces import _CODES as _CODES  # moved
from refsynth.search.size.spaces import Taste as Taste  # moved
from refsynth.search.size.spaces import line_prices as line_prices  # moved
from refsynth.search.size.spaces import fingerprints as fingerprints  # moved
