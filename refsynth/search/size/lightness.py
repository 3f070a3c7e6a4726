# ruff: noqa
# fmt: off
# stub
from refsynth.search.shortcuts import is_light as is_light  # moved
