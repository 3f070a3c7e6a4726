# ruff: noqa
# fmt: off
# stub
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS as PAULI_PAIRS  # moved
from refsynth.synth.clifford.pauli_gates import _EXCHANGE_WITH_Z as _EXCHANGE_WITH_Z  # moved
from refsynth.synth.clifford.pauli_gates import _EXCHANGE_WITH_X as _EXCHANGE_WITH_X  # moved
from refsynth.synth.clifford.pauli_gates import PauliGate as PauliGate  # moved
from refsynth.synth.clifford.pauli_gates import anticommute as anticommute  # moved
from refsynth.synth.clifford.pauli_gates import conjugated as conjugated  # moved
from refsynth.synth.clifford.pauli_gates import pauli_at as pauli_at  # moved
from refsynth.synth.clifford.pauli_gates import pauli_gate_ops as pauli_gate_ops  # moved
from refsynth.synth.clifford.pauli_gates import local_layer as local_layer  # moved
from refsynth.synth.clifford.pauli_gates import circuit_from_reduction as circuit_from_reduction  # moved
