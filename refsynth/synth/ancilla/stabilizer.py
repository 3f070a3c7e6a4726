"""Any Clifford with m clean ancillas: Jiang et al. (2020), Corollary 1.2.

The paper takes the five CNOT stages of Aaronson and Gottesman. One is enough, between two CZ
stages, and a CZ stage costs just one of the two products of Theorem 4.1: CZs onto a copy of the
qubits are CNOTs onto it, between Hadamards.
"""

from collections.abc import Iterator

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits
from refsynth.model import Circuit, Clifford
from refsynth.model.circuit import shallowest
from refsynth.model.hadamard_free import HadamardFree, is_hadamard_free
from refsynth.model.layers import graph_form
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.ancilla.any_budget import any_budget_bound, synthesize_any_budget
from refsynth.synth.ancilla.trade_off import Plan, add_product, places_of_used, plan_for
from refsynth.synth.clifford.cz_stage import by_triangular_cnots, cz_depth, synthesize_cz_full
from refsynth.synth.clifford.gates import Op, cnot_ops, followed_by, inverted, layer_of, on_wires


def stabilizer_bound(n: int, ancillas: int) -> int:
    """One CNOT stage and two CZ stages, of the order of `any_budget_bound`."""
    by_product = [plan_for(n, ancillas).depth + 2] if ancillas >= n > 0 else []
    return any_budget_bound(n, ancillas) + 2 * min(cz_depth(n), _two_stages(n), *by_product)


def _two_stages(n: int) -> int:
    return 2 * any_budget_bound(n, 0)


def synthesize_stabilizer(target: Clifford, ancillas: int) -> Circuit:
    """A circuit for `target`, signs included, whose ancillas start and end at zero.

    Each stage uses the ancillas only if they make it shallower.
    """
    n, tail = target.num_qubits, list[Op]()
    if not is_hadamard_free(target):
        form = graph_form(target.rows[n:])
        before, after = layer_of("h", range(n)), layer_of("h", form.hadamards)
        target = followed_by(target, inverted([*before, *form.phases.to_circuit().gates, *after]))
        tail = [*before, *shallowest(cz_circuits(form.phases, ancillas)).gates, *after]
    head = HadamardFree.from_clifford(target)
    first = shallowest(cz_circuits(head.phases, ancillas))
    cnots = shallowest(synthesize_any_budget(head.matrix, m) for m in sorted({0, ancillas}))
    heads: list[list[Op]] = [[*first.gates, *cnots.gates]]
    if ancillas >= 4 * n > 0:
        heads.append(_side_by_side(head, ancillas))
    tail = [*layer_of("x", set_bits(head.flips)), *tail]
    return shallowest(_without_idle_ancillas([*gates, *tail], n) for gates in heads)


def _side_by_side(head: HadamardFree, ancillas: int) -> list[Op]:
    """The phases act on a copy of the qubits during the first product, with half the ancillas."""
    n, end = head.num_qubits, head.num_qubits + ancillas
    half = (ancillas - n) // 2
    data, result, copies = range(n), range(n, 2 * n), range(n + half, 2 * n + half)
    czs = shallowest(cz_circuits(head.phases, end - copies.stop))
    copy = cnot_ops(zip(data, copies, strict=True))
    plans = [plan_for(n, budget, typical=True) for budget in (half, ancillas)]
    forward = add_product(head.matrix, data, result, range(2 * n, copies.start), plans[0])
    back = add_product(head.matrix.inverse(), result, data, range(2 * n, end), plans[1])
    back += [*zip(result, data, strict=True), *zip(data, result, strict=True)]
    phases = on_wires(czs.gates, range(copies.start, end))
    return [*copy, *phases, *cnot_ops(forward), *copy, *cnot_ops(back)]


def cz_circuits(phases: PhasePolynomial, ancillas: int) -> Iterator[Circuit]:
    """Circuits for exactly `phases`, the best of which meets its share of `stabilizer_bound`."""
    n = phases.num_qubits
    yield synthesize_cz_full(phases)
    if _two_stages(n) < cz_depth(n):
        yield by_two_cnot_stages(phases)
    if ancillas >= n and any(phases.cz_rows):
        for typical in (False, True):
            yield _by_product(phases, ancillas, plan_for(n, ancillas, typical))


def by_two_cnot_stages(phases: PhasePolynomial) -> Circuit:
    """The paper's way, without ancillas: phases, a CNOT stage, phases, and that stage undone."""
    gates = by_triangular_cnots(phases, lambda matrix: synthesize_any_budget(matrix, 0))
    return Circuit(phases.num_qubits, [*gates, *(g for g in reversed(gates) if g[0] == "cx")])


def _by_product(phases: PhasePolynomial, ancillas: int, plan: Plan) -> Circuit:
    """Each qubit's copy takes its CZs with the next n / 2 qubits, counted round a circle."""
    n, rows = phases.num_qubits, [0] * phases.num_qubits
    for a, b in phases.czs():
        own, other = (a, b) if b - a <= n // 2 else (b, a)
        rows[own] |= 1 << other
    data, copies = range(n), range(n, 2 * n)
    copy, turn = cnot_ops(zip(data, copies, strict=True)), layer_of("h", copies)
    product = add_product(BitMatrix(rows), data, copies, range(2 * n, n + ancillas), plan)
    return _without_idle_ancillas(
        [*phases.phase_gates(), *copy, *turn, *cnot_ops(product), *turn, *copy], n
    )


def _without_idle_ancillas(gates: list[Op], n: int) -> Circuit:
    place = places_of_used((wires for _, wires in gates), n)
    return Circuit(len(place), [(name, tuple(map(place.__getitem__, on))) for name, on in gates])
