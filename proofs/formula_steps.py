"""One step's clauses are exactly one layer, or one gate, on the clauses that the checker builds.

Both directions are proven: every solution is such a step, and every such step has a solution.
"""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import combinations, permutations, product

import z3

from proofs.claim import Claim, prove
from proofs.links import Statement
from proofs.loops import broken, with_names
from refsynth.check.formula import Formula, Track, clifford, rows_formula
from refsynth.gf2 import BitMatrix
from refsynth.model import Clifford, Pair, Topology
from refsynth.model.problem import METRICS, Metric, Problem


def literal(number: int) -> z3.BoolRef:
    """Variable 1 is the constant true."""
    variable = z3.Bool(abs(number)) if abs(number) > 1 else z3.BoolVal(True)
    return variable if number > 0 else z3.Not(variable)


def allows(words: str) -> Statement:
    """That some clauses have a solution for every circuit of which their meaning holds."""
    return Statement(words, lambda meaning, clauses: z3.Implies(meaning, clauses))


LINEAR_STEP = allows("the clauses of a linear step allow every layer")
CLIFFORD_STEP = allows("the clauses of a Clifford step allow every layer")


def says_just(
    statement: Statement, formula: Formula, named: Sequence[int], meaning: z3.BoolRef
) -> None:
    """The clauses have a solution with these values of the `named` variables iff `meaning`.

    For that solution, each other variable in turn is true only if a clause forces it to be.
    """
    literals = {number: literal(number) for clause in formula.clauses for number in clause}
    clauses = z3.And(*(z3.Or(*map(literals.__getitem__, clause)) for clause in formula.clauses))
    prove(meaning, clauses)
    others = {abs(number) for number in literals} - {1, *named}
    reasons: dict[int, list[z3.BoolRef]] = {number: [] for number in others}
    for clause in formula.clauses:
        last = max((x for x in clause if abs(x) in others), key=abs, default=0)
        if last > 0:
            reasons[last].append(z3.Or(*(literals[x] for x in clause if abs(x) != last)))
    chosen = (literal(number) != z3.And(*rests) for number, rests in reasons.items())
    prove(statement.conclusion(meaning, clauses), *chosen)


def is_step(gates: dict[Pair, int], metric: Metric) -> z3.BoolRef:
    """No two gates share a wire, or for size there are no two gates."""
    clashes = ((a, b) for a, b in combinations(gates, 2) if metric == "size" or {*a} & {*b})
    return z3.And(*(z3.Or(literal(-gates[a]), literal(-gates[b])) for a, b in clashes))


def _devices(largest: int) -> Iterator[Topology]:
    yield from map(Topology.full, (2, 3, largest))
    yield Topology.line(largest)
    yield Topology.from_edges([(1, 0), (1, 2), (2, 1), (3, 1), (3, 0)], 5, directed=True)


def _sum(bits: Iterator[z3.BoolRef]) -> z3.BoolRef:
    return reduce(z3.Xor, bits, z3.BoolVal(False))


def linear_step_is_a_layer(device: Topology, metric: Metric, dual: bool) -> None:
    """One column of a track, with variables in place of its first and last bits."""
    formula, wires = Formula(), range(device.num_qubits)
    old, new = ([formula.variable() for _ in wires] for _ in range(2))
    starts, goals = iter(old), iter(new)

    def as_variable(bit: int, _: int) -> int:
        if bit == 1:
            return next(starts)
        formula.require(bit, -(goal := next(goals)))
        formula.require(-bit, goal)
        return 1

    track = Track(BitMatrix([0] * len(old), 1), [0] * len(old), [1] * len(old), dual)
    build = with_names(rows_formula, Formula=lambda: formula, literal_if=as_variable)
    (gates,) = build([track], device, metric, 1).gates
    arcs = [arc for arc in permutations(wires, 2) if device.allows(*arc)]
    flows = {arc[::-1] if dual else arc: literal(gates.get(arc, -1)) for arc in arcs}
    effects = []
    for wire in wires:
        added = (z3.And(on, literal(old[a])) for (a, b), on in flows.items() if b == wire)
        effects.append(literal(new[wire]) == z3.Xor(literal(old[wire]), _sum(added)))
    meaning = z3.And(sorted(gates) == arcs, is_step(gates, metric), *effects)
    says_just(LINEAR_STEP, formula, [*old, *new, *gates.values()], meaning)


def clifford_step_is_a_layer(device: Topology, metric: Metric) -> None:
    """Each gate has an axis at either end. It multiplies a string by one end's axis if the string
    anticommutes with the other's."""
    formula, wires = Formula(), range(device.num_qubits)
    busy = clifford.add_steps(formula, Problem(Clifford.identity(1), device, metric), 1)
    old = [(formula.variable(), formula.variable()) for _ in wires]
    new = clifford.after_steps(formula, busy, old)
    (gates,), (axes,) = formula.gates, formula.axes

    def anticommutes(wire: int) -> z3.BoolRef:
        (x, z), (axis_x, axis_z) = map(literal, old[wire]), map(literal, axes[wire])
        return z3.Xor(z3.And(x, axis_z), z3.And(z, axis_x))

    effects = []
    for wire in wires:
        partners = {sum(edge) - wire: literal(g) for edge, g in gates.items() if wire in edge}
        effects.append(z3.Or(*map(literal, axes[wire])) == z3.Or(*partners.values()))
        is_hit = z3.Or(*(z3.And(gate, anticommutes(other)) for other, gate in partners.items()))
        for before, axis, after in zip(old[wire], axes[wire], new[wire], strict=True):
            effects.append(literal(after) == z3.Xor(literal(before), z3.And(is_hit, literal(axis))))
    meaning = z3.And(tuple(gates) == device.edges, is_step(gates, metric), *effects)
    says_just(
        CLIFFORD_STEP,
        formula,
        [*gates.values(), *(v for bits in old + new + axes for v in bits)],
        meaning,
    )


def linear_steps(largest: int) -> None:
    for device, metric, dual in product(_devices(largest), METRICS, (False, True)):
        linear_step_is_a_layer(device, metric, dual)


def clifford_steps(largest: int) -> None:
    for device, metric in product(_devices(largest), METRICS):
        clifford_step_is_a_layer(device, metric)


_linear, _clifford = partial(linear_steps, 7), partial(clifford_steps, 7)

CLAIMS = (
    Claim(
        "A step of the linear formula is exactly one layer, or one gate, on 5 devices",
        "bounded",
        _linear,
        broken(_linear, rows_formula, "masks[c])]", "masks[c]) if abs(c - t) < 2]"),
    ),
    Claim(
        "A step of the Clifford formula is exactly one layer, or one gate, on 5 devices",
        "bounded",
        _clifford,
        broken(_clifford, clifford._add_axes, "(-has_gate, x, z)", "(-has_gate, x)"),
    ),
)
