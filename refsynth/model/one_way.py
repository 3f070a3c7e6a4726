# ruff: noqa
# fmt: off
# stub
from refsynth.model.topology import along_arcs as along_arcs  # moved
