# ruff: noqa
# fmt: off
# stub
from refsynth.gf2.arrays import Floats as Floats  # moved
from refsynth.gf2.arrays import Indices as Indices  # moved
from refsynth.gf2.arrays import Flags as Flags  # moved
from refsynth.gf2.arrays import as_floats as as_floats  # moved
from refsynth.gf2.arrays import packed_rows as packed_rows  # moved
from refsynth.gf2.arrays import as_matrix as as_matrix  # moved
from refsynth.gf2.arrays import generator_for as generator_for  # moved
from refsynth.gf2.arrays import best_disjoint_pairs as best_disjoint_pairs  # moved
