# ruff: noqa
# fmt: off
# stub
from refsynth.search.labels.prices import Cuts as Cuts  # moved
from refsynth.search.labels.prices import cuts_of as cuts_of  # moved
