# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.zero_wires import lasting_zeros as lasting_zeros  # moved
