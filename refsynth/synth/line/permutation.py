# ruff: noqa
# fmt: off
# stub
from refsynth.synth.line.fixed import permute as permute  # moved
