# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qasm2 import QELIB1 as QELIB1  # moved
from refsynth.formats.qasm2 import BUILT_IN as BUILT_IN  # moved
from refsynth.formats.qasm2 import KEYWORDS as KEYWORDS  # moved
from refsynth.formats.qasm2 import _LOOSE_NUMBER as _LOOSE_NUMBER  # moved
from refsynth.formats.qasm2 import strictly_spelt as strictly_spelt  # moved
from refsynth.formats.qasm2 import standard_declaration as standard_declaration  # moved
from refsynth.formats.qasm2 import declared_head as declared_head  # moved
