# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qasm3 import STANDARD_GATES as STANDARD_GATES  # moved
from refsynth.formats.qasm3 import _RESERVED as _RESERVED  # moved
from refsynth.formats.qasm3 import RESERVED as RESERVED  # moved
from refsynth.formats.qasm3 import DELAYS as DELAYS  # moved
