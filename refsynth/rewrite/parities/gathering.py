# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.parities.partial_circuits import finish_by_elimination as finish_by_elimination  # moved
