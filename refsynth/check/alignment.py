# ruff: noqa
# fmt: off
# stub
from refsynth.check.pairs import Alignment as Alignment  # moved
from refsynth.check.pairs import qubit_count as qubit_count  # moved
from refsynth.check.pairs import aligned as aligned  # moved
from refsynth.check.pairs import _spans as _spans  # moved
from refsynth.check.pairs import _named_wires as _named_wires  # moved
from refsynth.check.pairs import _common_bits as _common_bits  # moved
from refsynth.check.pairs import _renamed as _renamed  # moved
