# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.routing.batch import RoutingBatch as Fleet  # moved
from refsynth.rewrite.routing.batch import Lookahead as View  # moved
