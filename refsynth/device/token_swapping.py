# ruff: noqa
# fmt: off
# stub
from refsynth.device.routes import token_swaps as token_swaps  # moved
