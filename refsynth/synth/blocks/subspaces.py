# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.problems import completions as completions  # moved
from refsynth.synth.blocks.problems import subspace_count as subspace_count  # moved
from refsynth.synth.blocks.problems import subspace_number as subspace_number  # moved
from refsynth.synth.blocks.problems import subspace_rows as subspace_rows  # moved
from refsynth.synth.blocks.problems import packed as packed  # moved
from refsynth.synth.blocks.problems import unpacked as unpacked  # moved
