# ruff: noqa
# fmt: off
# stub
from refsynth.check.block_invariants import check_box as check_box  # moved
