# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.routing.swap_search import SwapSearch as Steering  # moved
