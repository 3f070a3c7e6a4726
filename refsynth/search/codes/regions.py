# ruff: noqa
# fmt: off
# stub
from refsynth.search.codes.on_device import joined as joined  # moved
from refsynth.search.codes.on_device import widened as widened  # moved
from refsynth.search.codes.on_device import surroundings as surroundings  # moved
from refsynth.search.codes.on_device import unsigned_part as unsigned_part  # moved
