# ruff: noqa
# fmt: off
# stub
from refsynth.driver.methods.size import _MOST_QUBITS as _MOST_QUBITS  # moved
from refsynth.driver.methods.size import last_of as last_of  # moved
from refsynth.driver.methods.size import size_search_races as size_search_races  # moved
from refsynth.driver.methods.size import _starts as _starts  # moved
from refsynth.driver.methods.size import _search as _search  # moved
from refsynth.driver.methods.size import _refusal as _refusal  # moved
from refsynth.driver.methods.size import METHODS as METHODS  # moved
