# ruff: noqa
# fmt: off
# stub
from refsynth.formats.json.oracle import FORMAT as FORMAT  # moved
from refsynth.formats.json.oracle import VERSION as VERSION  # moved
from refsynth.formats.json.oracle import Vector as Vector  # moved
from refsynth.formats.json.oracle import Vectors as Vectors  # moved
from refsynth.formats.json.oracle import format_vectors as format_vectors  # moved
from refsynth.formats.json.oracle import _vector_to_json as _vector_to_json  # moved
from refsynth.formats.json.oracle import read_vectors as read_vectors  # moved
from refsynth.formats.json.oracle import _vector_from_json as _vector_from_json  # moved
