# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qasm3.reader import Cases as Cases  # moved
from refsynth.formats.qasm3.reader import MOST_CASES as MOST_CASES  # moved
from refsynth.formats.qasm3.reader import cases_of as cases_of  # moved
from refsynth.formats.qasm3.reader import both as both  # moved
from refsynth.formats.qasm3.reader import negated as negated  # moved
from refsynth.formats.qasm3.reader import as_conditions as as_conditions  # moved
from refsynth.formats.qasm3.reader import _require_few as _require_few  # moved
