# ruff: noqa
# fmt: off
# stub
from refsynth.check.drat import check_refutation as check_refutation  # moved
from refsynth.check.drat import find_hints as find_hints  # moved
from refsynth.check.drat import _newly_needed as _newly_needed  # moved
from refsynth.check.drat import _resolvent_hints as _resolvent_hints  # moved
