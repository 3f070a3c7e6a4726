# ruff: noqa
# fmt: off
# stub
from refsynth.search.labels.echelon import Words as Words  # moved
from refsynth.search.labels.echelon import _ONE as _ONE  # moved
from refsynth.search.labels.echelon import _parity as _parity  # moved
from refsynth.search.labels.echelon import cnot_changes as cnot_changes  # moved
from refsynth.search.labels.echelon import pauli_changes as pauli_changes  # moved
from refsynth.search.labels.echelon import _UNIT as _UNIT  # moved
from refsynth.search.labels.echelon import _ABOVE_ALL as _ABOVE_ALL  # moved
from refsynth.search.labels.echelon import restore as restore  # moved
