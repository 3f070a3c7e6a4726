"""CZs with a reversal of the line in depth 2n + 2: Maslov and Roetteler (2018), Theorem 6.

Between the rounds of the reversal every wire holds the parity of an interval of the outputs, and
every interval occurs after round 1. The intervals are a CZ basis.
"""

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit
from refsynth.model.gate import apply_cnots
from refsynth.model.layers import GraphForm
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.gates import Op, cnot_ops, layer_of, phase_ops
from refsynth.synth.line.fixed import reversal_round


def synthesize_reversal_with_cz(phases: PhasePolynomial) -> Circuit:
    """Wire i receives input n - 1 - i, and then `phases` acts. The depth is at most 2n + 2."""
    rounds = phased_reversal_rounds(phases, parity=0)
    return Circuit(phases.num_qubits, [gate for gates in rounds for gate in gates])


def is_reversal(matrix: BitMatrix) -> bool:
    """Whether wire i receives input n - 1 - i."""
    return matrix.rows == tuple(1 << wire for wire in reversed(range(matrix.num_qubits)))


def graph_state_on_line(form: GraphForm, parity: int = 0) -> list[Op]:
    """Gates that prepare the state from |0...0> up to signs, in depth at most 2n - 2.

    CNOTs leave |+...+> as it is, so rounds 0 and 1 of the reversal are left out.
    """
    n = form.phases.num_qubits
    body = [gate for gates in phased_reversal_rounds(form.phases, parity)[2:] for gate in gates]
    return layer_of("h", range(n)) + body + layer_of("h", form.hadamards)


def interval_exponents(phases: PhasePolynomial) -> dict[tuple[int, int], int]:
    """`phases` as exponents on the parities of intervals, each given by its end and its length."""
    n = phases.num_qubits
    # Entry [a][b] is for the qubits a to b - 1.
    table = [[0] * (n + 1) for _ in range(n + 1)]
    for i, exponent in enumerate(phases.exponents):
        table[i][i + 1] = exponent
    for i, j in phases.czs():
        table[i][j] += 1
        table[i + 1][j + 1] += 1
        table[i][j + 1] -= 1
        table[i + 1][j] -= 1
    return {(b, b - a): table[a][b] % 4 for b in range(n + 1) for a in range(b)}


def phased_reversal_rounds(phases: PhasePolynomial, parity: int) -> list[list[Op]]:
    """The n + 1 rounds, and one of phases alone. Each from round 2 on begins with its phases."""
    n = phases.num_qubits
    waiting = interval_exponents(phases)
    rows = [1 << n - 1 - wire for wire in range(n)]
    powers = [[phase_ops(exponent, wire) for exponent in range(4)] for wire in range(n)]
    rounds = []
    for number in range(n + 2):
        held = [(row.bit_length(), row.bit_count()) for row in rows if number >= 2]
        gates = [gate for w, key in enumerate(held) for gate in powers[w][waiting.pop(key, 0)]]
        cnots = reversal_round(n, number, parity) if number <= n else []
        apply_cnots(rows, cnots)
        rounds.append(gates + cnot_ops(cnots))
    return rounds
