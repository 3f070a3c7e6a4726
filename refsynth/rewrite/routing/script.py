# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.routing.plan import Dependencies as Script  # moved
