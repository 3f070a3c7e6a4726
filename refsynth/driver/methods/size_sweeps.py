# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.size import _MOST_QUBITS as _MOST_QUBITS  # moved
from refsynth.driver.methods.size import _circuits as _circuits  # moved
from refsynth.driver.methods.size import _races as _races  # moved
from refsynth.driver.methods.size import METHODS as METHODS  # moved
