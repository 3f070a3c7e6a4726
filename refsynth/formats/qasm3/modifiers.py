# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qasm3.gates import Piece as Piece  # moved
from refsynth.formats.qasm3.gates import _PHASES as _PHASES  # moved
from refsynth.formats.qasm3.gates import _INVERSES as _INVERSES  # moved
from refsynth.formats.qasm3.gates import ROTATIONS as ROTATIONS  # moved
from refsynth.formats.qasm3.gates import _AS_TURNED as _AS_TURNED  # moved
from refsynth.formats.qasm3.gates import scaled as scaled  # moved
from refsynth.formats.qasm3.gates import inverse as inverse  # moved
from refsynth.formats.qasm3.gates import root as root  # moved
from refsynth.formats.qasm3.gates import operations_of as operations_of  # moved
from refsynth.formats.qasm3.gates import _controlled as _controlled  # moved
from refsynth.formats.qasm3.gates import _matrix as _matrix  # moved
