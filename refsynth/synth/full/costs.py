# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.greedy import Curve as Curve  # moved
from refsynth.synth.full.greedy import Cost as Cost  # moved
from refsynth.synth.full.greedy import price_list as price_list  # moved
from refsynth.synth.full.greedy import named_cost as named_cost  # moved
from refsynth.synth.full.greedy import state_of as state_of  # moved
from refsynth.synth.full.greedy import row_addition_changes as row_addition_changes  # moved
from refsynth.synth.full.greedy import add_rows as add_rows  # moved
from refsynth.synth.full.greedy import line_addition_changes as line_addition_changes  # moved
