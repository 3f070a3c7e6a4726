# ruff: noqa
# fmt: off
# stub
from refsynth.search.codes.graph_batches import General as General  # moved
