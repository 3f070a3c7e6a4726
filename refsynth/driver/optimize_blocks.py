# ruff: noqa
# fmt: off
# stub
from refsynth.driver.rewrites import race_on_blocks as race_on_blocks  # moved
