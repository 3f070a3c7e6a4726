# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qasm2 import INCLUDES as INCLUDES  # moved
from refsynth.formats.qasm2 import _RYY as _RYY  # moved
from refsynth.formats.qasm2 import EXTENSIONS as EXTENSIONS  # moved
from refsynth.formats.qasm2 import OPAQUE_EXTENSIONS as OPAQUE_EXTENSIONS  # moved
from refsynth.formats.qasm2 import GLOBAL_PHASE as GLOBAL_PHASE  # moved
