# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qasm2.reader import _OPERAND as _OPERAND  # moved
from refsynth.formats.qasm2.reader import _CONDITION as _CONDITION  # moved
from refsynth.formats.qasm2.reader import _WORD as _WORD  # moved
from refsynth.formats.qasm2.reader import _CLASSICAL as _CLASSICAL  # moved
from refsynth.formats.qasm2.reader import _DECLARATIONS as _DECLARATIONS  # moved
from refsynth.formats.qasm2.reader import parse_qasm as parse_qasm  # moved
from refsynth.formats.qasm2.reader import _Reader as _Reader  # moved
