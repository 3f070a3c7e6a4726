# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qasm2.writer import _IDENTIFIER as _IDENTIFIER  # moved
from refsynth.formats.qasm2.writer import format_qasm as format_qasm  # moved
from refsynth.formats.qasm2.writer import _gate_declarations as _gate_declarations  # moved
from refsynth.formats.qasm2.writer import named_registers as named_registers  # moved
