# ruff: noqa
# fmt: off
# stub
from refsynth.formats.matrices import Table as Table  # moved
