# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.maslov_zindorf import Flips as Flips  # moved
from refsynth.synth.full.maslov_zindorf import flip_heavy_lines as flip_heavy_lines  # moved
from refsynth.synth.full.maslov_zindorf import largest_degree as largest_degree  # moved
from refsynth.synth.full.maslov_zindorf import useful_flips as useful_flips  # moved
from refsynth.synth.full.maslov_zindorf import cnot_rectangle as cnot_rectangle  # moved
from refsynth.synth.full.maslov_zindorf import cz_rectangle as cz_rectangle  # moved
