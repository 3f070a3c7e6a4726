# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.size import size_search_races as size_search_races  # moved
from refsynth.driver.methods.size import METHODS as METHODS  # moved
