# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.dacsynth import _BARRED as _BARRED  # moved
from refsynth.synth.full.dacsynth import zero_greedily as zero_greedily  # moved
from refsynth.synth.full.dacsynth import _degree as _degree  # moved
from refsynth.synth.full.dacsynth import _add_lines as _add_lines  # moved
from refsynth.synth.full.dacsynth import _gains as _gains  # moved
from refsynth.synth.full.dacsynth import flip_matching as flip_matching  # moved
