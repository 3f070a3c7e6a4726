# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.strategies import Choice as Choice  # moved
from refsynth.search.size.strategies import LARGEST_STRUCTURED as LARGEST_STRUCTURED  # moved
from refsynth.search.size.strategies import _MOST_FOLDS as _MOST_FOLDS  # moved
from refsynth.search.size.strategies import Form as Form  # moved
from refsynth.search.size.strategies import Recipe as Recipe  # moved
from refsynth.search.size.strategies import Cookbook as Cookbook  # moved
