# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.jiang import Vector as Vector  # moved
from refsynth.synth.full.jiang import Square as Square  # moved
from refsynth.synth.full.jiang import Table as Table  # moved
from refsynth.synth.full.jiang import prefix_caps as prefix_caps  # moved
from refsynth.synth.full.jiang import random_layover as random_layover  # moved
from refsynth.synth.full.jiang import derandomised_layover as derandomised_layover  # moved
from refsynth.synth.full.jiang import largest_multiplicity as largest_multiplicity  # moved
from refsynth.synth.full.jiang import _choose_digit as _choose_digit  # moved
from refsynth.synth.full.jiang import _risks as _risks  # moved
from refsynth.synth.full.jiang import _ways as _ways  # moved
from refsynth.synth.full.jiang import _difference as _difference  # moved
from refsynth.synth.full.jiang import _side as _side  # moved
