# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qasm3.scope import SUM as SUM  # moved
from refsynth.formats.qasm3.scope import PRODUCT as PRODUCT  # moved
from refsynth.formats.qasm3.scope import POWER as POWER  # moved
from refsynth.formats.qasm3.scope import ATOM as ATOM  # moved
from refsynth.formats.qasm3.scope import Value as Value  # moved
from refsynth.formats.qasm3.scope import CONSTANTS as CONSTANTS  # moved
from refsynth.formats.qasm3.scope import _KEPT as _KEPT  # moved
from refsynth.formats.qasm3.scope import _WORKED_OUT as _WORKED_OUT  # moved
from refsynth.formats.qasm3.scope import _OPERATORS as _OPERATORS  # moved
from refsynth.formats.qasm3.scope import _ON_INTEGERS as _ON_INTEGERS  # moved
from refsynth.formats.qasm3.scope import quoted as quoted  # moved
from refsynth.formats.qasm3.scope import value_of as value_of  # moved
from refsynth.formats.qasm3.scope import whole_number as whole_number  # moved
from refsynth.formats.qasm3.scope import _binary as _binary  # moved
