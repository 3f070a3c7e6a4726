# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.parities.stages import replay_stages as replay_stages  # moved
