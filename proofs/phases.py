"""Phases inside the box network: Maslov and Yang (2023), Equation (1) and Theorem 1.

A schedule stands for the sum of its exponents times their parities, modulo 4. Algorithm 1 makes
that sum the target while all boxes are SWAPs, and Lemma 3 keeps it as each turns into a SWAP+.
This is the algebra. box_order.py has which boxes come before which.
"""

from collections.abc import Iterable, Mapping
from functools import partial, reduce
from itertools import combinations, compress, product
from random import Random
from types import SimpleNamespace
from typing import Any

import z3

from proofs.claim import Claim, prove, require
from proofs.loops import Loop, Ranges, broken, with_names
from proofs.statements import j as column
from proofs.symbolic import Number, given, on_every_path, rows, term
from refsynth.check.cz_basis import cz_span
from refsynth.model import Circuit, Clifford, Pair
from refsynth.model.hadamard_free import HadamardFree, random_hadamard_free
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.hadamard_free_line import (
    boxes_of_network,
    phased_box,
    phased_rounds,
    synthesize_hadamard_free_line,
)
from refsynth.synth.clifford.phase_schedule import (
    SEVEN_TERM_RULE,
    add_swap_plus,
    initial_schedule,
    phase_schedule,
)


def seven_terms_cancel(rule: Mapping[str, int]) -> None:
    """The bits i, j and k may be any parities of any number of qubits."""
    terms = [
        z3.If(reduce(z3.Xor, map(z3.Bool, letters)), exponent, 0)
        for letters, exponent in {**rule, "ijk": -1}.items()
    ]
    prove(z3.Sum(*terms) % 4 == 0)


def algorithm_1_gives_the_target() -> z3.BoolRef:
    """Each CZ adds one to the exponents of its two qubits, and with its box that makes 2xy."""
    row, (power, degree), loop = rows("cz")[0], z3.Ints("power degree"), Loop(initial_schedule, 0)
    phases = SimpleNamespace(num_qubits=None, cz_rows=[row], exponents=[Number(power)])
    ran = loop.before(phases=phases, range=Ranges(column))
    in_box = term(ran["schedule"][0][0])
    phases.cz_rows = [SimpleNamespace(bit_count=lambda: Number(degree))]
    on_wire = term(loop.step(phases=phases, schedule=[[0]], i=0)["schedule"][0][0])
    has_cz = z3.If(row.bit(column), 1, 0)
    bits = product((0, 1), repeat=2)
    sums = ((in_box * (x ^ y) + has_cz * (x + y - 2 * x * y)) % 4 == 0 for x, y in bits)
    return z3.And(on_wire == (power + degree) % 4, *sums)


def lemma_3_keeps_the_sum(ci: int, cj: int, ck: int) -> z3.BoolRef:
    """By induction over the earlier boxes. Labels 0, 1 and 2 stand for i, j and any of those k.

    With the new values c, label j used to start with c_i + c_j, and box(j, k) to hold all three.
    """
    old = [[Number(z3.Int(f"S{min(a, b)}{max(a, b)}")) for b in range(3)] for a in range(3)]
    given(*(z3.And(entry.term >= 0, entry.term < 4) for row in old for entry in row))
    loop, moved = Loop(add_swap_plus, 0), Number(z3.Int("moved"))

    def total(s: Any, on_j: int, on_ij: int, on_jk: int, owed: Any) -> z3.ArithRef:
        wires = s[0][0] * ci + s[1][1] * on_j + s[2][2] * ck
        boxes = s[0][1] * on_ij + s[0][2] * (ci ^ ck) + s[1][2] * on_jk
        return term((wires + boxes + owed * ((ci ^ cj) - ci - cj)) % 4)

    def is_schedule(s: Any) -> z3.BoolRef:
        cells = [(term(s[a][b]), term(s[b][a])) for a, b in product(range(3), repeat=2)]
        return z3.And(*(z3.And(x == y, x >= 0, x < 4) for x, y in cells))

    def started() -> dict[str, Any]:
        return loop.before(schedule=[list(row) for row in old], i=0, j=1)

    stepped = loop.step(**started() | {"moved": moved, "k": 2})
    ended = loop.after(**started() | {"moved": moved})["schedule"]
    during = total(stepped["schedule"], ci ^ cj, cj, cj ^ ck, stepped["moved"])
    return z3.And(
        term(started()["moved"]) == 0,
        during == total(old, ci ^ cj, cj, ci ^ cj ^ ck, moved),
        total(ended, cj, ci ^ cj, cj ^ ck, 0) == total(old, ci ^ cj, cj, cj ^ ck, moved),
        is_schedule(stepped["schedule"]),
        is_schedule(ended),
    )


def _algorithm_1() -> None:
    on_every_path(algorithm_1_gives_the_target)


def _lemma_3() -> None:
    for bits in product((0, 1), repeat=3):
        on_every_path(partial(lemma_3_keeps_the_sum, *bits))


def algorithm_2_meets_lemma_3(sizes: Iterable[int]) -> None:
    """Lemma 3 is given the boxes that come earlier on label j, and every box that it changes still
    holds a plain c_a + c_b. That is shown with all boxes SWAP+; fewer only make it easier."""
    for n in sizes:
        when = [[n] * n for _ in range(n)]
        for number, _, (a, b) in boxes_of_network(n):
            require(a < b and when[a][b] == n, f"labels {a} and {b} of {n} meet twice")
            when[a][b] = when[b][a] = number
        plain_until, turned = [n] * n, []

        def turn(_: object, i: int, j: int, earlier: list[int]) -> None:
            turned.append((i, j, earlier))  # noqa: B023

        pairs = set(combinations(range(n), 2))
        phases = PhasePolynomial.from_gates([0] * n)
        with_names(phase_schedule, add_swap_plus=turn)(phases, pairs)
        require(sorted(box[:2] for box in turned) == sorted(pairs), f"a box is missed at n = {n}")
        for i, j, earlier in turned:
            time = when[i][j]
            fits = sorted(earlier) == [k for k in range(n) if when[j][k] < time < n]
            fits &= time < min(plain_until[i], plain_until[j])
            for k in earlier:
                fits &= when[j][k] < plain_until[k]
                fits &= when[i][k] <= min(plain_until[i], plain_until[k])
            require(fits, f"Lemma 3 does not apply to box({i}, {j}) at n = {n}")
            plain_until[j] = time


def every_pattern_works(sizes: Iterable[int]) -> None:
    """Each box is a SWAP or a SWAP+. The network holds a CZ basis, and for its matrix the whole
    method gives seeded phases and signs, in depth 5n."""
    generator = Random(0)
    for n in sizes:
        boxes: list[Pair] = list(combinations(range(n), 2))
        for pattern in product((False, True), repeat=len(boxes)):
            rounds = phased_rounds(set(compress(boxes, pattern)), [[0] * n] * n)
            network = Circuit(n, [gate for gates in rounds for gate in gates][::-1])
            require(not cz_span(network).missing, f"the pattern {pattern} has no CZ basis")
            drawn = random_hadamard_free(n, generator)
            _is_synthesised(HadamardFree(drawn.phases, network.matrix(), drawn.flips))


def _is_synthesised(operator: HadamardFree) -> None:
    circuit = synthesize_hadamard_free_line(operator)
    is_right = Clifford.from_circuit(circuit) == operator.to_clifford()
    require(is_right and circuit.depth <= 5 * operator.num_qubits, f"it fails on {operator}")


_order = partial(algorithm_2_meets_lemma_3, range(49))


def _patterns(largest: int, slow: bool = False) -> Claim:
    proof = partial(every_pattern_works, range(largest + 1))
    name = f"Every pattern of boxes holds a CZ basis and gives its phases, to n = {largest}"
    control = broken(proof, phased_box, "exponent, w + 1", "exponent, w")
    return Claim(name, "bounded", proof, control, slow)


CLAIMS = (
    Claim(
        "The seven-term phase identity holds modulo 4",
        "all n",
        partial(seven_terms_cancel, SEVEN_TERM_RULE),
        partial(seven_terms_cancel, {**SEVEN_TERM_RULE, "jk": -1}),
    ),
    Claim(
        "Algorithm 1 gives the target's phases in a network of SWAPs",
        "all n",
        _algorithm_1,
        broken(_algorithm_1, initial_schedule, "3 * (", "1 * ("),
    ),
    Claim(
        "Lemma 3: the update keeps the phases as a SWAP turns into a SWAP+",
        "all n",
        _lemma_3,
        broken(_lemma_3, add_swap_plus, "moved += exponent", "moved = exponent"),
    ),
    Claim(
        "Algorithm 2 as a whole takes the boxes in an order that Lemma 3 allows, to n = 48",
        "bounded",
        _order,
        broken(_order, phase_schedule, "j, earlier)", "j, [])"),
    ),
    _patterns(5),
    _patterns(6, slow=True),
)
