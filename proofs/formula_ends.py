"""The clauses for the start and the goal say what a problem asks, whatever the steps do between.

The shipped code builds each formula with its steps left out: a state goes in, and free variables
come out. So each claim covers every state that any number of steps could leave.
"""

from collections.abc import Iterable, Iterator
from functools import partial, reduce
from itertools import combinations, pairwise, permutations, product
from typing import Any

import z3

from proofs.claim import Claim, prove, require
from proofs.formula_steps import allows, literal, says_just
from proofs.loops import broken, replacing
from refsynth.check.formula import Formula, clifford, formula_of, rows_formula, tracks_of
from refsynth.check.formula.clauses import TRUE
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Clifford, Pair, Topology
from refsynth.model.clifford import random_clifford
from refsynth.model.code import Code
from refsynth.model.problem import CodeProblem, Problem

Bits = tuple[z3.BoolRef, z3.BoolRef]
LINEAR_ENDS, CLIFFORD_ENDS, CODE_ENDS = (
    allows(f"the start and goal clauses of a {kind} allow every way to reach it")
    for kind in ("matrix", "Clifford", "code")
)


def _problems(target: BitMatrix | Clifford) -> Iterator[Problem]:
    """With no spare wire, a borrowed one, a clean one or both, and outputs fixed or permuted."""
    for (spare, clean), may_permute in product(((0, 0), (1, 0), (1, 1), (2, 1)), (False, True)):
        yield Problem(target, Topology.full(target.num_qubits + spare), "depth", clean, may_permute)


def _clauses(formula: Formula) -> z3.BoolRef:
    return z3.And(*(z3.Or(*map(literal, clause)) for clause in formula.clauses))


def linear_ends(problem: Problem, target: BitMatrix) -> None:
    """The tracks start as the identity. They may end as any matrix and its inverse transpose that
    solve the problem, and in no others."""
    wires, columns = range(problem.width), list[Pair]()

    class Open(Formula):
        def equal_if(self, condition: int, a: int, b: int) -> None:
            columns.append((a, b))

    def no_gates(formula: Formula, *_: object, are_cnots: bool) -> tuple[list[int], ...]:
        formula.gates.append({})
        return ([TRUE] * len(wires),) * 2

    with replacing(rows_formula, Formula=Open, add_step=no_gates):
        formula = formula_of(problem, 1)
    live = [wire for wire in wires if wire not in problem.clean]
    cells = [(dual, w, c) for dual, used in enumerate((live, wires)) for c in used for w in wires]
    starts = [start == TRUE for _, start in columns]
    require(starts == [w == c for _, w, c in cells], "a track does not start as the identity")
    entry = {cell: literal(end) for cell, (end, _) in zip(cells, columns, strict=True)}
    entry |= {(0, w, c): z3.Bool(f"unread {w} {c}") for w in wires for c in problem.clean}
    is_dual = [
        reduce(z3.Xor, (z3.And(entry[0, w, a], entry[1, w, b]) for w in wires)) == (a == b)
        for a, b in product(wires, repeat=2)
    ]
    wanted, own, solutions = target.padded(len(wires)), range(problem.n), []
    for order in permutations(own) if problem.allow_permutation else [tuple(own)]:
        ends = (*order, *wires[problem.n :])
        solves = z3.And(*(entry[0, ends[k], c] == bool(wanted[k, c]) for k in wires for c in live))
        named = (
            literal(variable) == (wire == ends[k])
            for k, places in enumerate(formula.endings)
            for (wire, _), variable in places.items()
        )
        prove(LINEAR_ENDS.conclusion(z3.And(solves, *is_dual), _clauses(formula)), *named)
        solutions.append(solves)
    prove(z3.Or(*solutions), _clauses(formula))


def _without_steps(problem: Problem | CodeProblem) -> tuple[Formula, list[Any], list[list[int]]]:
    """The formula, each string that enters the steps with what leaves them, and the inputs."""
    strings: list[tuple[list[Pair], list[Pair]]] = []
    inputs: list[list[int]] = []
    add_inputs = clifford._add_inputs

    def after_steps(formula: Formula, _: object, string: list[Pair]) -> list[Pair]:
        strings.append((string, [(formula.variable(), formula.variable()) for _ in string]))
        return strings[-1][1]

    def noted_inputs(formula: Formula, code: Code) -> list[list[int]]:
        inputs.extend(add_inputs(formula, code))
        return inputs

    names = {"add_steps": lambda *_: [], "after_steps": after_steps, "_add_inputs": noted_inputs}
    with replacing(clifford.code_formula, **names):
        return formula_of(problem, 1), strings, inputs


def _named(formula: Formula, strings: list[Any], inputs: list[list[int]]) -> list[int]:
    bits = (abs(v) for both in strings for string in both for pair in string for v in pair)
    places = (v for places in formula.endings for v in places.values())
    return [*bits, *places, *(v for places in inputs for v in places)]


def _bits(pair: Pair) -> Bits:
    return literal(pair[0]), literal(pair[1])


def _on(row: int, wire: int, width: int) -> tuple[bool, bool]:
    return bool(row >> wire & 1), bool(row >> width + wire & 1)


def _turned(bits: Bits, choice: int) -> Bits:
    """What the one-qubit gates make of a Pauli. They are linear, so X and Z fix them."""
    x_image, z_image = (clifford.RELABELLINGS[choice].index(pauli) for pauli in (1, 2))
    x, z = (
        z3.Xor(z3.And(bits[0], x_image & k > 0), z3.And(bits[1], z_image & k > 0)) for k in (1, 2)
    )
    return x, z


def clifford_ends(problem: Problem, target: Clifford) -> None:
    """Each generator but X on a clean wire goes in. Each output is on some wire, where one-qubit
    gates turn every string into the target's image, up to Z on a clean wire."""
    require(len(set(clifford.RELABELLINGS)) == 6, "some one-qubit gate is missing")
    (formula, strings, _), width = _without_steps(problem), problem.width
    generators = [g for g in range(2 * width) if g not in problem.clean]
    starts = [[(x == TRUE, z == TRUE) for x, z in start] for start, _ in strings]
    wanted = [[_on(1 << g, wire, width) for wire in range(width)] for g in generators]
    require(starts == wanted, "the strings do not start as the generators")
    images, meaning = target.padded(width).rows, []
    for output, places in enumerate(formula.endings):
        moves = problem.allow_permutation and output < problem.n
        offered = set(product(range(problem.n) if moves else [output], range(6)))
        require(set(places) == offered, f"output {output} is not offered its wires")
        meaning.append(z3.Or(*map(literal, places.values())))
        for ((wire, choice), there), k in product(places.items(), range(len(strings))):
            x, z = _turned(_bits(strings[k][1][wire]), choice)
            image = _on(images[generators[k]], output, width)
            fits = z3.Not(x) if output in problem.clean else z3.And(x == image[0], z == image[1])
            meaning.append(z3.Implies(literal(there), fits))
    says_just(
        CLIFFORD_ENDS,
        formula,
        _named(formula, strings, []),
        z3.And(len(formula.endings) == width, *meaning),
    )


def _at_most_one(variables: Iterable[int]) -> z3.BoolRef:
    return z3.And(True, *(z3.Or(literal(-a), literal(-b)) for a, b in combinations(variables, 2)))


def code_ends(problem: CodeProblem) -> None:
    """The code's operators go in, on the wires where its qubits are placed. Where they come out,
    the stabilizers commute on each wire and avoid the inputs, and each logical operator avoids the
    inputs of the others."""
    (formula, strings, inputs), wires = _without_steps(problem), range(problem.width)
    code = problem.target.on_wires(range(problem.n), len(wires))
    logicals = [x for pair in zip(code.logical_x, code.logical_z, strict=True) for x in pair]
    place = [[places.get((wire, 0), -TRUE) for wire in wires] for places in formula.endings]
    is_free = all(
        (v != -TRUE) == (problem.place or q == w) for q in wires for w, v in enumerate(place[q])
    )
    meaning = [z3.And(is_free, len(inputs) == code.num_logical)]
    for line in (*place, *zip(*place, strict=True)):
        meaning += [z3.Or(*map(literal, line)), _at_most_one(line)]
    for operator, (start, _) in zip((*code.generators, *logicals), strings, strict=True):
        for wire, half in product(wires, (0, 1)):
            there = (place[q][wire] for q in wires if _on(operator.bits, q, len(wires))[half])
            meaning.append(literal(start[wire][half]) == z3.Or(False, *map(literal, there)))
    count = len(code.generators)
    for wire in wires:
        paulis = [_bits(end[wire]) for _, end in strings]
        meaning.append(_at_most_one(places[wire] for places in inputs))
        meaning += [
            z3.And(a[0], b[1]) == z3.And(a[1], b[0]) for a, b in combinations(paulis[:count], 2)
        ]
        for (index, places), (k, pauli) in product(enumerate(inputs), enumerate(paulis)):
            if k < count or (k - count) // 2 != index:
                meaning.append(z3.Implies(literal(places[wire]), z3.Not(z3.Or(*pauli))))
    meaning += [z3.Or(*map(literal, places)) for places in inputs]
    # Logical qubits without given operators are alike, so any encoder has them in this order.
    for (earlier, later), wire in product(pairwise([] if logicals else inputs), wires):
        meaning.append(z3.Or(literal(-later[wire]), *map(literal, earlier[:wire])))
    says_just(CODE_ENDS, formula, _named(formula, strings, inputs), z3.And(*meaning))


def _matrices(n: int) -> list[BitMatrix]:
    return [m for m in map(BitMatrix, product(range(1 << n), repeat=n)) if m.is_invertible()]


def matrices(all_to: int) -> None:
    for target in (*_matrices(2), *(_matrices(3) if all_to > 2 else [random_invertible(3, 1)])):
        for problem in _problems(target):
            linear_ends(problem, target)


def cliffords(samples: int) -> None:
    for target in (
        random_clifford(n, seed) for n in (2, 3)[: 1 + (samples > 1)] for seed in range(samples)
    ):
        for problem in _problems(target):
            clifford_ends(problem, target)


def codes(samples: int) -> None:
    for seed, inputs, has_logicals, (spare, place) in product(
        range(samples), range(3), (False, True), ((0, False), (1, False), (1, True))
    ):
        operator = random_clifford(3, seed)
        swapped = Clifford(operator.rows[3:] + operator.rows[:3], 0)
        zs, xs = (Code.state_of(each).stabilizers for each in (operator, swapped))
        given = inputs * has_logicals
        code = Code(3, zs[inputs:], xs[:given], zs[:given])
        code_ends(CodeProblem(code, Topology.full(3 + spare), "depth", place))


def _claims(slow: bool) -> Iterator[Claim]:
    linear, samples = partial(matrices, 2 + slow), 8 if slow else 1
    unitary, encoders = partial(cliffords, samples), partial(codes, samples)
    for words, proof, *edit in (
        (f"every matrix at n = {2 + slow}", linear, tracks_of, "0 if wire in clean else -1", "-1"),
        (
            f"Cliffords to n = {2 + slow}",
            unitary,
            clifford._require_image,
            "before[3]",
            "before[2]",
        ),
        (
            f"{6 * samples} codes",
            encoders,
            clifford.code_formula,
            "other != index",
            "other == index",
        ),
    ):
        name = f"The start and goal clauses say just what is asked, in every mode, for {words}"
        control: Any = broken
        yield Claim(
            name, "bounded" if proof is linear else "sampled", proof, control(proof, *edit), slow
        )


CLAIMS = (*_claims(False), *_claims(True))
