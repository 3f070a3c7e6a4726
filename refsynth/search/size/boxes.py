# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.sweeps import CNOTS as CNOTS  # moved
from refsynth.search.size.sweeps import Boxes as Boxes  # moved
from refsynth.search.size.sweeps import boxes as boxes  # moved
