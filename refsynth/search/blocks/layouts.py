# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.layouts import CHAIN_STEPS as CHAIN_STEPS  # moved
from refsynth.synth.blocks.layouts import block_lines as block_lines  # moved
from refsynth.synth.blocks.layouts import spine_line as spine_line  # moved
from refsynth.synth.blocks.layouts import with_leftover as with_leftover  # moved
from refsynth.synth.blocks.layouts import _chain_sizes as _chain_sizes  # moved
from refsynth.synth.blocks.layouts import _with_variants as _with_variants  # moved
from refsynth.synth.blocks.layouts import _blocks_of as _blocks_of  # moved
from refsynth.synth.blocks.layouts import _complete_sizes as _complete_sizes  # moved
from refsynth.synth.blocks.layouts import _consecutive as _consecutive  # moved
from refsynth.synth.blocks.layouts import _views as _views  # moved
from refsynth.synth.blocks.layouts import _snake_of_squares as _snake_of_squares  # moved
