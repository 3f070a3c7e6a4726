"""Reversal on a line needs 2n + 2 layers.

Kutin, Moulton and Smithline (2007), section 5.2, prove 2n + 1, find 2n + 2 by search up to n = 6,
and conjecture it for every n >= 3. The circuit is the shipped one of their Theorem 5.1. Their
section 6 adds that up to n = 6 no other permutation needs more.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import permutations

from proofs.claim import Claim, require
from refsynth.check.certificate import check_certificate, check_solution
from refsynth.check.formula import formula_of
from refsynth.exact.budget import Budget
from refsynth.exact.decode import circuit_of
from refsynth.exact.refutation import refutation
from refsynth.exact.search import solution
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Topology
from refsynth.model.problem import Certificate, Problem
from refsynth.synth.line.fixed import permute, reverse


def _problem(n: int) -> Problem:
    return Problem(BitMatrix.from_permutation(range(n)[::-1]), Topology.line(n))


def is_optimal(construct: Callable[[int], Circuit], sizes: Iterable[int]) -> None:
    for n in sizes:
        circuit = construct(n)
        check_solution(_problem(n), circuit)
        better = solution(formula_of(_problem(n), circuit.depth - 1), Budget(100_000_000))
        require(better is None, f"{n} wires can be reversed in depth {circuit.depth - 1}")
        require(circuit.depth == 2 * n + 2, f"the optimum for {n} wires is {circuit.depth}")


def is_certified(construct: Callable[[int], Circuit], sizes: Iterable[int]) -> None:
    for n in sizes:
        circuit = construct(n)
        proof = refutation(formula_of(_problem(n), circuit.depth - 1), Budget())
        require(proof is not None, f"{n} wires can be reversed in depth {circuit.depth - 1}")
        depth = check_certificate(Certificate(_problem(n), circuit, proof))
        require(depth == 2 * n + 2, f"the optimum for {n} wires is {depth}")


def none_is_deeper(sizes: Iterable[int], layers_dropped: int = 0) -> None:
    """A circuit run backwards or upside down serves the inverse or the mirror image."""
    for n in sizes:
        depth = reverse(n).depth - layers_dropped
        for pattern in permutations(range(n)):
            both = (pattern, tuple(map(pattern.index, range(n))))
            if pattern == min(*both, *(tuple(n - 1 - k for k in p[::-1]) for p in both)):
                problem = Problem(BitMatrix.from_permutation(pattern), Topology.line(n))
                true = solution(formula := formula_of(problem, depth), Budget(100_000_000))
                require(true is not None, f"{pattern} needs more than {depth} layers")
                check_solution(problem, circuit := circuit_of(problem, formula, true or set()))
                require(circuit.depth <= depth, f"{pattern} got {circuit.depth} layers")


def _deepest(largest: int, slow: bool = False) -> Claim:
    name = f"No permutation needs more layers than reversal, to n = {largest}"
    proof = partial(none_is_deeper, range(2, largest + 1))
    return Claim(name, "bounded", proof, partial(proof, 1), slow)


def _by_swaps(n: int) -> Circuit:
    return permute(range(n)[::-1])


def _claim(
    words: str,
    check: Callable[[Callable[[int], Circuit], Iterable[int]], None],
    sizes: Iterable[int],
    slow: bool = False,
) -> Claim:
    proof, control = partial(check, reverse, sizes), partial(check, _by_swaps, [4])
    return Claim(f"Reversal needs 2n + 2 layers {words}", "bounded", proof, control, slow)


CLAIMS = (
    _claim("for n = 3 to 7, by Z3", is_optimal, range(3, 8)),
    _claim("for n = 3 to 5, by checked certificates", is_certified, range(3, 6)),
    _claim("for n = 8, by Z3", is_optimal, [8], slow=True),
    _claim("for n = 6 to 8, by checked certificates", is_certified, [6, 7, 8], slow=True),
    _deepest(5),
    _deepest(6, slow=True),
)
