# ruff: noqa
# fmt: off
# stub
from refsynth.driver.registry import Method as Method  # moved
from refsynth.engine.task import Outcome as Outcome  # moved
from refsynth.engine.task import Task as Request  # moved
from refsynth.driver.methods.full import needs_all_to_all as needs_all_to_all  # moved
