# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.steiner import _STARTS as _STARTS  # moved
from refsynth.synth.blocks.steiner import _LAYERS_FOR_A_QUBIT_ON_THE_PATH as _LAYERS_FOR_A_QUBIT_ON_THE_PATH  # moved
from refsynth.synth.blocks.steiner import eliminate_down_to_path as eliminate_down_to_path  # moved
from refsynth.synth.blocks.steiner import eliminate_leftover as eliminate_leftover  # moved
from refsynth.synth.blocks.steiner import left_on_line as left_on_line  # moved
from refsynth.synth.blocks.steiner import completed as completed  # moved
