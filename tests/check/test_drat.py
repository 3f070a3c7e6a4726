"""With the hints that are found for it, a DRAT proof passes if it follows, and only then."""

from itertools import product
from random import Random

import pytest

from refsynth.check import CheckError
from refsynth.check.drat import check_refutation

FOUR_VARIABLES = [
    (1, 2, -3), (-1, -2, 3), (2, 3, -4), (-2, -3, 4),
    (-1, -3, -4), (1, 3, 4), (-1, 2, 4), (1, -2, -4),
]  # fmt: skip
SQUARE = [(1, 2), (1, -2), (-1, 2), (-1, -2)]


def test_a_lemma_that_needs_the_resolution_rule_is_accepted():
    assert check_refutation(FOUR_VARIABLES, "c a comment\n-1 0\nd -1 -2 3 0\n2 0\n0\n") == 2


def test_a_clause_that_forces_a_literal_outlives_its_deletion():
    formula = [(5,), (-5, 6), *((*clause, -6) for clause in SQUARE)]
    assert check_refutation(formula, "d -5 6 0\n1 0\n0") == 1
    with pytest.raises(CheckError):
        check_refutation(formula[:-1], "d -5 6 0\n1 0\n0")


def test_a_new_variable_with_a_huge_name_may_be_defined():
    name = 10**15
    assert check_refutation(SQUARE, f"{name} 0\n-{name} 1 0\n0") == 2


@pytest.mark.parametrize(
    ("formula", "proof", "cause"),
    [
        (SQUARE, "", "does not end in a contradiction"),
        (SQUARE, "0", "does not end in a contradiction"),
        (SQUARE[:3], "-1 0\n0", "line 1 .* does not follow"),
        (SQUARE, "d 1 2 0\n1 0\n0", "line 2 .* does not follow"),
        (SQUARE, "d -1 2 0\n1 0\n0", "does not end in a contradiction"),
        (SQUARE, "1 x 0", "line 1 .* nonzero whole numbers"),
        (SQUARE, "1", "nonzero whole numbers"),
        (SQUARE, "1 0 2 0", "nonzero whole numbers"),
        (SQUARE, "d", "nonzero whole numbers"),
    ],
)
def test_a_false_proof_is_rejected_with_its_line(formula, proof, cause):
    with pytest.raises(CheckError, match=cause):
        check_refutation(formula, proof)


def test_no_random_proof_refutes_a_formula_that_has_a_solution():
    generator, accepted = Random(0), 0

    def clause(length):
        return [generator.choice((1, -1)) * generator.randint(1, 4) for _ in range(length)]

    for _ in range(3000):
        formula = [clause(generator.randint(2, 3)) for _ in range(generator.randint(4, 16))]
        lemmas = [clause(generator.randint(1, 2)) for _ in range(generator.randint(1, 6))]
        steps = [*lemmas, *(["d", *generator.choice(formula + lemmas)] for _ in range(3))]
        generator.shuffle(steps)
        try:
            check_refutation(formula, "\n".join(" ".join(map(str, [*s, 0])) for s in steps))
        except CheckError:
            continue
        accepted += 1
        for signs in product((1, -1), repeat=4):
            true = {sign * variable for variable, sign in enumerate(signs, 1)}
            assert any(true.isdisjoint(given) for given in formula)
    assert accepted > 300
