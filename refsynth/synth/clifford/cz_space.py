# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.completion import pair_count as pair_count  # moved
from refsynth.synth.clifford.completion import vector_of_rows as vector_of_rows  # moved
from refsynth.synth.clifford.completion import vector_of_parity as vector_of_parity  # moved
from refsynth.synth.clifford.completion import vector_of_cz as vector_of_cz  # moved
from refsynth.synth.clifford.completion import Span as Span  # moved
