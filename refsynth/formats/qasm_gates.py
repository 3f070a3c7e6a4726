# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qasm2.gates import NAME as NAME  # moved
from refsynth.formats.qasm2.gates import _CALL as _CALL  # moved
from refsynth.formats.qasm2.gates import Call as Call  # moved
from refsynth.formats.qasm2.gates import split_call as split_call  # moved
from refsynth.formats.qasm2.gates import _items as _items  # moved
from refsynth.formats.qasm2.gates import require_name as require_name  # moved
from refsynth.formats.qasm2.gates import Declared as Declared  # moved
from refsynth.formats.qasm2.gates import _BARRIER as _BARRIER  # moved
from refsynth.formats.qasm2.gates import _RESET as _RESET  # moved
from refsynth.formats.qasm2.gates import _standard as _standard  # moved
from refsynth.formats.qasm2.gates import GateScope as GateScope  # moved
from refsynth.formats.qasm2.gates import _used_parameters as _used_parameters  # moved
from refsynth.formats.qasm2.gates import require_operands as require_operands  # moved
from refsynth.formats.qasm2.gates import expand as expand  # moved
