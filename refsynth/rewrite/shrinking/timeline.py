# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.shrinking.walk import MOMENTS as MOMENTS  # moved
from refsynth.rewrite.shrinking.walk import Timeline as Timeline  # moved
