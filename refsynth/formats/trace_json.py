# ruff: noqa
# fmt: off
# stub
from refsynth.formats.json.trace import FORMAT as FORMAT  # moved
from refsynth.formats.json.trace import VERSION as VERSION  # moved
from refsynth.formats.json.trace import _DECLARED as _DECLARED  # moved
from refsynth.formats.json.trace import trace_to_json as trace_to_json  # moved
from refsynth.formats.json.trace import is_by_layers as is_by_layers  # moved
from refsynth.formats.json.trace import _listed as _listed  # moved
from refsynth.formats.json.trace import trace_from_json as trace_from_json  # moved
from refsynth.formats.json.trace import _stage as _stage  # moved
from refsynth.formats.json.trace import _box as _box  # moved
from refsynth.formats.json.trace import _rows as _rows  # moved
from refsynth.formats.json.trace import parse_trace as parse_trace  # moved
from refsynth.formats.json.trace import format_trace as format_trace  # moved
