# ruff: noqa
# fmt: off
# stub
from refsynth.search.labels.echelon import Integers as Words  # moved
from refsynth.search.labels.echelon import cnot_changes as cnot_changes  # moved
from refsynth.search.labels.echelon import pauli_changes as pauli_changes  # moved
from refsynth.search.labels.echelon import restore as restore  # moved
