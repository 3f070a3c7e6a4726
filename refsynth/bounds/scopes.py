"""Bounds for the worst target. What some target needs, the worst one needs too."""

from collections.abc import Iterator, Sequence

from refsynth.bounds.cuts import sweeps
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits
from refsynth.model import Target
from refsynth.model.code import Code
from refsynth.model.pauli import Pauli
from refsynth.model.problem import METRICS, AnyProblem, Bound, CodeProblem
from refsynth.model.target import as_clifford

SCOPES = {"this": "this target", "typical": "a typical target", "worst": "the worst target"}


def with_worst_cases(bounds: Sequence[Bound]) -> list[Bound]:
    """The bounds in order of scope and metric, with only the highest for the worst target.

    That is never below one of another scope, and for size never below one on depth.
    """
    kept = [bound for bound in bounds if bound.scope != "worst"]
    for metric in METRICS:
        if any(bound.metric == metric for bound in bounds):
            known = (bound for bound in bounds if bound.metric in ("depth", metric))
            best = max(known, key=lambda b: (b.value, b.metric == metric, b.scope == "worst"))
            if best.scope != "worst":
                best = as_worst_case(best, SCOPES[best.scope])
            kept.append(best._replace(metric=metric))
    return sorted(kept, key=lambda bound: (list(SCOPES).index(bound.scope), bound.metric))


def as_worst_case(bound: Bound, target: str) -> Bound:
    """What a bound for the named target says of the worst one."""
    return Bound(bound.name, bound.metric, bound.value, "worst", f"for {target}, {bound.reason}")


def hard_targets(problem: AnyProblem) -> Iterator[tuple[str, Target | Code]]:
    """Targets of the same kind and size, with names, for which the bounds are at their highest."""
    n, everything, target = problem.n, (1 << problem.n) - 1, problem.target
    device = problem.topology if isinstance(problem, CodeProblem) else problem.placed_on
    if n < 2 or len((device or problem.topology).components()) > 1:
        return
    swept = (
        tuple(wire for level in levels for wire in set_bits(level & everything))
        for levels in sweeps(problem.topology)
    )
    orders = dict.fromkeys([tuple(range(n)), *swept])
    mirrors = [dict(zip(order, reversed(order), strict=True)) for order in orders]
    if isinstance(target, Code):
        groups = [("a code of copies", [everything, *(3 << n + q for q in range(n - 1))])]
        for mirror in mirrors:
            pairs = [1 << a | 1 << b for a, b in mirror.items() if a <= b]
            rows = [pair << half for pair in pairs for half in (0, n)[: pair.bit_count()]]
            groups.append(("a code of nested Bell pairs", rows))
        for name, rows in groups:
            yield name, Code(n, tuple(map(Pauli, rows[: len(target.generators)])))
        return
    matrices = [("the densest matrix", [everything ^ (1 << row & ~1) for row in range(n)])]
    matrices += [("a reversal of the wires", [1 << m[wire] for wire in range(n)]) for m in mirrors]
    for name, rows in matrices:
        yield (
            name,
            BitMatrix(rows) if isinstance(target, BitMatrix) else as_clifford(BitMatrix(rows)),
        )
