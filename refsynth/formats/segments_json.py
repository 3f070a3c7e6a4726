# ruff: noqa
# fmt: off
# stub
from refsynth.formats.json.trace import segment_to_json as segment_to_json  # moved
from refsynth.formats.json.trace import segment_from_json as segment_from_json  # moved
from refsynth.formats.json.trace import phases_to_json as phases_to_json  # moved
from refsynth.formats.json.trace import phases_from_json as phases_from_json  # moved
