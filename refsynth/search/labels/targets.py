# ruff: noqa
# fmt: off
# stub
from refsynth.search.labels.echelon import echelon_of as echelon_of  # moved
from refsynth.search.labels.echelon import circuit_of as circuit_of  # moved
