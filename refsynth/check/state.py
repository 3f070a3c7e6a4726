# ruff: noqa
# fmt: off
# stub
from refsynth.check.encoder import check_state as check_state  # moved
