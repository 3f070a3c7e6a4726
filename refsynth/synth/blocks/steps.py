# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.algorithm_1 import BoxChoice as BoxChoice  # moved
from refsynth.synth.blocks.algorithm_1 import first_box as first_box  # moved
from refsynth.synth.blocks.algorithm_1 import BlockReduction as BlockReduction  # moved
from refsynth.synth.blocks.algorithm_1 import rounds_needed as rounds_needed  # moved
