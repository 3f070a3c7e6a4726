# ruff: noqa
# fmt: off
# stub
from refsynth.formats.json.certificate import FORMAT as FORMAT  # moved
from refsynth.formats.json.certificate import VERSION as VERSION  # moved
from refsynth.formats.json.certificate import _STRINGS as _STRINGS  # moved
from refsynth.formats.json.certificate import format_certificate as format_certificate  # moved
from refsynth.formats.json.certificate import _format_proof as _format_proof  # moved
from refsynth.formats.json.certificate import parse_certificate as parse_certificate  # moved
from refsynth.formats.json.certificate import _problem as _problem  # moved
from refsynth.formats.json.certificate import _target as _target  # moved
from refsynth.formats.json.certificate import _proof as _proof  # moved
