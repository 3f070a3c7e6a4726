"""The formula's rules against rearranged circuits always leave a circuit.

Whenever a rule forbids two steps in a row, the circuit can be improved: two gates become one or
none, a gate moves to an earlier layer, or two gates that commute get into sorted order. So a
circuit that cannot be improved breaks no rule.
"""

from functools import partial
from itertools import permutations, product
from typing import Any

import z3

from proofs.claim import Claim, prove
from proofs.formula_steps import allows, is_step, literal, says_just
from proofs.links import in_words
from proofs.loops import broken
from proofs.statements import i, j
from proofs.symbolic import Number, given, on_every_path, rows
from refsynth.check.formula import Formula, clauses, clifford
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.gate import apply_cnots
from refsynth.model.problem import METRICS, Metric, Problem
from refsynth.synth.clifford.runs import shortest_words

IMPROVES = in_words("two gates that may not follow each other cancel, or move to an earlier place")
MERGES = in_words("axes give every two-qubit gate, and two in a row that share one are one gate")
ORDER_RULE = allows("the clauses between two steps forbid only those pairs of gates")
AXIS_RULE = allows("those of a Clifford formula also forbid only a shared axis")


def forbidden_pair_improves(metric: Metric, are_cnots: bool) -> z3.BoolRef:
    """For any two gates, on any wires. A Clifford gate's edge is written lower wire first."""
    a, b, c, d = wires = z3.Ints("a b c d")
    given(*((a != b, c != d) if are_cnots else (a < b, c < d)))
    earlier, later = tuple(map(Number, wires[:2])), tuple(map(Number, wires[2:]))
    may_lead: Any = clauses._may_lead
    if may_lead(earlier, later, metric, are_cnots):
        return z3.BoolVal(True)

    def entry(*gates: object) -> z3.BoolRef:
        state, shipped = rows("entry"), apply_cnots
        shipped(state, gates)  # type: ignore[arg-type]
        bit: z3.BoolRef = state.at(i).bit(j)
        return bit

    if earlier == later:
        return z3.And(are_cnots, entry(earlier, later) == entry())
    are_apart = z3.And(a != c, a != d, b != c, b != d)
    if metric == "depth":
        return are_apart
    commute = entry(earlier, later) == entry(later, earlier) if are_cnots else are_apart
    return z3.And(commute, later < earlier)


def _concluded(metric: Metric, are_cnots: bool) -> z3.BoolRef:
    return IMPROVES.conclusion(forbidden_pair_improves(metric, are_cnots))


def forbidden_pairs_improve() -> None:
    for metric, are_cnots in product(METRICS, (False, True)):
        on_every_path(partial(_concluded, metric, are_cnots))


def two_steps_add_only_that_rule(width: int) -> None:
    """Each gate of the second step needs a gate of the first that may lead it, and no more."""
    for metric, are_cnots in product(METRICS, (False, True)):
        formula = Formula()
        pairs = [(a, b) for a, b in permutations(range(width), 2) if are_cnots or a < b]
        for _ in range(2):
            clauses.add_step(formula, pairs, width, metric, are_cnots=are_cnots)
        first, second = formula.gates
        rules = [is_step(first, metric), is_step(second, metric)]
        for later in pairs:
            leaders = (first[p] for p in pairs if clauses._may_lead(p, later, metric, are_cnots))
            rules.append(z3.Implies(literal(second[later]), z3.Or(*map(literal, leaders))))
        says_just(ORDER_RULE, formula, [*first.values(), *second.values()], z3.And(*rules))


def _after_gate(axes: tuple[int, int], string: int) -> int:
    """The gate of formula_steps.py on a row of a tableau of two qubits."""
    spelt = [((axis & 1) | (axis >> 1) << 2) << wire for wire, axis in enumerate(axes)]
    hits = [(string & (axis >> 2 | axis << 2)).bit_count() & 1 for axis in spelt]
    return string ^ spelt[0] * hits[1] ^ spelt[1] * hits[0]


def axes_cover_the_gates() -> None:
    """The nine pairs of axes, then one-qubit gates, are just the operators of one CNOT. Two gates
    in a row are forbidden just if they share an axis, and then they need one CNOT at most."""
    circuits = (Circuit(2, word) for word in shortest_words(2).values())
    cost = {Clifford.from_circuit(circuit).rows: circuit.size for circuit in circuits}
    every = list(product((1, 2, 3), (1, 2, 3)))

    def relabelled(row: int, choices: tuple[tuple[int, ...], ...]) -> int:
        paulis = (c.index((row >> w & 1) + 2 * (row >> 2 + w & 1)) for w, c in enumerate(choices))
        return sum(((pauli & 1) | (pauli >> 1) << 2) << wire for wire, pauli in enumerate(paulis))

    reached = {
        tuple(relabelled(_after_gate(axes, 1 << k), choices) for k in range(4))
        for axes, choices in product(every, product(clifford.RELABELLINGS, repeat=2))
    }
    holds = [reached == {rows for rows, size in cost.items() if size == 1}]
    for first, second in product(every, repeat=2):
        both = tuple(_after_gate(second, _after_gate(first, 1 << k)) for k in range(4))
        is_shared = first[0] == second[0] or first[1] == second[1]
        holds.append(cost[both] <= 1 or not is_shared)
    prove(MERGES.conclusion(z3.And(*holds)))
    for metric in METRICS:
        _only_shared_axes_are_forbidden(metric)


def _only_shared_axes_are_forbidden(metric: Metric) -> None:
    formula, device = Formula(), Topology.full(4)
    clifford.add_steps(formula, Problem(Clifford.identity(4), device, metric), 2)
    first, second = formula.gates
    rules = [is_step(first, metric), is_step(second, metric)]
    for edge in device.edges:
        leaders = (first[p] for p in first if clauses._may_lead(p, edge, metric, False))
        rules.append(z3.Implies(literal(second[edge]), z3.Or(*map(literal, leaders))))
        for wire in edge:
            bits = zip(formula.axes[0][wire], formula.axes[1][wire], strict=True)
            differs = z3.Or(*(literal(x) != literal(y) for x, y in bits))
            rules.append(z3.Or(literal(-first[edge]), literal(-second[edge]), differs))
    for gates, axes in zip(formula.gates, formula.axes, strict=True):
        for wire, axis in enumerate(axes):
            is_busy = z3.Or(*(literal(gate) for edge, gate in gates.items() if wire in edge))
            rules.append(z3.Or(*map(literal, axis)) == is_busy)
    named = [v for axes in formula.axes for axis in axes for v in axis]
    says_just(AXIS_RULE, formula, [*first.values(), *second.values(), *named], z3.And(*rules))


_two_steps = partial(two_steps_add_only_that_rule, 5)

CLAIMS = (
    Claim(
        "Two gates that may not follow each other cancel, or move to an earlier place",
        "all n",
        forbidden_pairs_improve,
        broken(forbidden_pairs_improve, clauses._may_lead, "or earlier < later", ""),
    ),
    Claim(
        "Two steps on 5 wires are two layers, or gates, with only that rule between them",
        "bounded",
        _two_steps,
        broken(_two_steps, clauses.add_step, "*leaders)", "*leaders[1:])"),
    ),
    Claim(
        "Axes give every two-qubit gate, and two gates that may not share one would merge",
        "bounded",
        axes_cover_the_gates,
        broken(
            axes_cover_the_gates, clifford._add_axes, "(before[wire], pauli)", "(before[wire], 1)"
        ),
    ),
)
