# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.passes.windows import Columns as Columns  # moved
from refsynth.rewrite.passes.windows import Option as Option  # moved
from refsynth.rewrite.passes.windows import _START as _START  # moved
from refsynth.rewrite.passes.windows import replace_pauli_windows as replace_pauli_windows  # moved
from refsynth.rewrite.passes.windows import _shortest_words as _shortest_words  # moved
from refsynth.rewrite.passes.windows import _after as _after  # moved
from refsynth.rewrite.passes.windows import _key as _key  # moved
from refsynth.rewrite.passes.windows import _table as _table  # moved
from refsynth.rewrite.passes.windows import _moved as _moved  # moved
