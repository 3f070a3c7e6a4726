# ruff: noqa
# fmt: off
# stub
from refsynth.formats.circuit_file import _LOGICALS as _LOGICALS  # moved
from refsynth.formats.circuit_file import format_encoder as format_encoder  # moved
from refsynth.formats.circuit_file import encoder_fields as encoder_fields  # moved
from refsynth.formats.circuit_file import declared_inputs as declared_inputs  # moved
from refsynth.formats.circuit_file import declared_logicals as declared_logicals  # moved
