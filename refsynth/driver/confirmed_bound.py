# ruff: noqa
# fmt: off
# stub
from refsynth.driver.lower_bounds import confirmed_bound as confirmed_bound  # moved
