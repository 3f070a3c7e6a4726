"""Stim's circuits and tableaux, to and from ours. Qubit numbers and signs pass unchanged."""

import numpy as np

from refsynth.errors import InputError, MissingExtraError, shown
from refsynth.formats.circuit_file import format_circuit, parse_circuit
from refsynth.formats.source import Source
from refsynth.formats.stim.circuits import EMPTY_CIRCUIT
from refsynth.gf2 import BitMatrix
from refsynth.interop import require_own
from refsynth.model import Circuit, Clifford, Target
from refsynth.model.target import as_clifford

try:
    import stim
except ImportError:
    raise MissingExtraError("Stim", "stim") from None

__all__ = ["circuit_from_stim", "circuit_to_stim", "clifford_from_stim", "clifford_to_stim"]


def circuit_to_stim(circuit: Circuit) -> stim.Circuit:
    """The same gates on as many qubits, with each SWAP as three CNOTs."""
    require_own(circuit, Circuit)
    if circuit.output_permutation or circuit.input_layout:
        raise InputError(
            "a Stim circuit cannot say that its outputs are permuted or its qubits placed:"
            " keep output_permutation and input_layout, and convert Circuit(c.num_qubits, c.gates)"
        )
    return stim.Circuit(format_circuit(circuit, ".stim"))


def circuit_from_stim(circuit: stim.Circuit) -> Circuit:
    """The gates of a unitary circuit, with REPEAT unrolled. Measurements and noise are refused."""
    if not isinstance(circuit, stim.Circuit):
        raise InputError(f"this takes a stim.Circuit, not {shown(type(circuit), 80)}")
    return parse_circuit(Source.from_text(str(circuit) or EMPTY_CIRCUIT, "circuit.stim"))


def clifford_to_stim(target: Target) -> stim.Tableau:
    """The tableau of a Clifford operator, or of a matrix."""
    require_own(target, Clifford, BitMatrix)
    n, table = target.num_qubits, as_clifford(target).to_numpy().astype(np.bool_)
    # Stim's stub forgets that this is a static method.
    return stim.Tableau.from_numpy(  # type: ignore[call-arg, unused-ignore]
        x2x=table[:n, :n],
        x2z=table[:n, n:-1],
        z2x=table[n:, :n],
        z2z=table[n:, n:-1],
        x_signs=table[:n, -1],
        z_signs=table[n:, -1],
    )


def clifford_from_stim(tableau: stim.Tableau) -> Clifford:
    """Stim's `Tableau` as a `Clifford`, signs included."""
    if not isinstance(tableau, stim.Tableau):
        raise InputError(f"this takes a stim.Tableau, not {shown(type(tableau), 80)}")
    x2x, x2z, z2x, z2z, x_signs, z_signs = tableau.to_numpy()
    return Clifford.from_tableau(
        np.block([[x2x, x2z, x_signs[:, None]], [z2x, z2z, z_signs[:, None]]])
    )
