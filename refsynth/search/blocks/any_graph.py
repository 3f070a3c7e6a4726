# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.steiner import synthesize_steiner as synthesize_steiner  # moved
from refsynth.synth.blocks.steiner import stopping_lines as stopping_lines  # moved
