# ruff: noqa
# fmt: off
# stub
from refsynth.driver.result import ExactResult as ExactResult  # moved
