# ruff: noqa
# fmt: off
# stub
from refsynth.check.drat import read_steps as read_steps  # moved
from refsynth.check.drat import _Forced as _Forced  # moved
from refsynth.check.drat import _literals as _literals  # moved
