# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.parities.parity_search import MOST_WIRES as MOST_WIRES  # moved
from refsynth.rewrite.parities.parity_search import ParitySearch as Search  # moved
from refsynth.rewrite.parities.parity_search import rebuilt_segments as rebuilt_segments  # moved
