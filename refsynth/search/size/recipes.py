# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.strategies import Choice as Choice  # moved
from refsynth.search.size.strategies import LARGEST_STRUCTURED as LARGEST_STRUCTURED  # moved
from refsynth.search.size.strategies import FoldedMatrix as Form  # moved
from refsynth.search.size.strategies import Strategy as Recipe  # moved
from refsynth.search.size.strategies import Strategies as Cookbook  # moved
