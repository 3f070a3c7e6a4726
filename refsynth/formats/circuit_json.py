# ruff: noqa
# fmt: off
# stub
from refsynth.formats.json.circuit import FORMAT as FORMAT  # moved
from refsynth.formats.json.circuit import VERSION as VERSION  # moved
from refsynth.formats.json.circuit import circuit_to_json as circuit_to_json  # moved
from refsynth.formats.json.circuit import circuit_from_json as circuit_from_json  # moved
from refsynth.formats.json.circuit import gates_from_json as gates_from_json  # moved
from refsynth.formats.json.circuit import parse_circuit_json as parse_circuit_json  # moved
from refsynth.formats.json.circuit import format_circuit_json as format_circuit_json  # moved
