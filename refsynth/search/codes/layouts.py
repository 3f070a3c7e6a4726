# ruff: noqa
# fmt: off
# stub
from refsynth.search.codes.on_device import first_layouts as first_layouts  # moved
from refsynth.search.codes.on_device import variations as variations  # moved
