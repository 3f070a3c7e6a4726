# ruff: noqa
# fmt: off
# stub
from refsynth.exact.refutation import trimmed as trimmed  # moved
from refsynth.exact.refutation import renumbered as renumbered  # moved
