# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.best_line import synthesize_blocks as synthesize_blocks  # moved
from refsynth.synth.blocks.best_line import on_best_line as on_best_line  # moved
from refsynth.synth.blocks.best_line import work_level as work_level  # moved
from refsynth.synth.blocks.best_line import usual_breadth as usual_breadth  # moved
from refsynth.synth.blocks.best_line import raced_lines as raced_lines  # moved
