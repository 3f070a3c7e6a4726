# ruff: noqa
# fmt: off
# stub
from refsynth.search.in_place import in_place as in_place  # moved
