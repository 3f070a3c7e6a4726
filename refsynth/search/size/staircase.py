# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.elimination import FREED as FREED  # moved
from refsynth.search.size.elimination import _SLOPES as _SLOPES  # moved
from refsynth.search.size.elimination import _measure as _measure  # moved
from refsynth.search.size.elimination import _lightest as _lightest  # moved
from refsynth.search.size.elimination import _on_outputs as _on_outputs  # moved
from refsynth.search.size.elimination import BitStaircase as BitStaircase  # moved
from refsynth.search.size.elimination import PauliStaircase as PauliStaircase  # moved
