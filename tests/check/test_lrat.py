"""The checker of refutations follows hints, and accepts nothing that they do not show."""

from itertools import product
from random import Random

import pytest

from refsynth.check import CheckError
from refsynth.check.drat import check_refutation, find_hints
from refsynth.check.lrat import check_lrat
from refsynth.model.problem import Unhinted

SQUARE = [(1, 2), (1, -2), (-1, 2), (-1, -2)]
END = "\n9 0 5 3 4 0"


def test_hints_lead_to_the_contradiction():
    seen = []
    proof = "c a comment\n\n5 1 0 1 2 0\n5 d 1 2 0" + END
    assert check_lrat(SQUARE, proof, lambda *step: seen.append(step)) == 1
    assert seen == [(5, 5)]


def test_progress_is_reported_along_a_long_proof():
    seen = []
    check_lrat(SQUARE, "5 1 0 1 2 0\n" * 2050 + END, lambda done, _: seen.append(done))
    assert seen == [1024, 2048, 2052]


def test_a_lemma_may_rest_on_its_resolvents():
    defined = "6 3 -1 0 0\n7 -3 1 0 -6 0\n8 3 0 -7 1 2 0\n5 1 0 8 7 0"
    assert check_lrat(SQUARE, defined + END) == 4
    for hints in ("-7 1 0", "-6 1 2 0", "0"):
        with pytest.raises(CheckError, match=r"line 3 .* does not follow"):
            check_lrat(SQUARE, defined.replace("-7 1 2 0", hints) + END)


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        ("", "does not end in a contradiction"),
        ("5 1 0 1 2 0", "does not end in a contradiction"),
        ("5 0 0", "line 1 .* does not follow"),
        ("5 0 1 2 3 4 0", "line 1 .* does not follow"),
        ("5 1 0 1 0" + END, "line 1 .* does not follow"),
        ("5 1 0 1 2 0\n9 0 3 5 4 0", "line 2 .* does not follow"),
        ("5 1 0 5 0" + END, "line 1 .* hint 5 names no clause"),
        ("4 d 1 0\n5 1 0 1 2 0" + END, "line 2 .* hint 1 names no clause"),
        ("5 1 0 1 2", "a step is"),
        ("5 1 0", "a step is"),
        ("5 1 -0 0 1 2 0", "a step is"),
        ("5 x 0 1 2 0", "a step is"),
        ("5", "a step is"),
    ],
)
def test_a_false_proof_is_rejected_with_its_line(proof, cause):
    with pytest.raises(CheckError, match=cause):
        check_lrat(SQUARE, proof)


def test_the_finder_of_hints_is_not_trusted(monkeypatch):
    monkeypatch.setattr("refsynth.check.drat.find_hints", lambda *_: "4 0 1 2 3 0")
    with pytest.raises(CheckError, match="does not follow"):
        check_refutation(SQUARE[:3], "0")


def test_a_proof_is_trimmed_and_frees_each_clause_after_its_last_use():
    hinted = find_hints([*SQUARE, (3, 4)], "2 3 0\n1 0\n0").split("\n")
    assert [sorted(line.split()) for line in hinted[:3]] == [
        sorted(line.split()) for line in ("5 d 5 0", "7 1 0 1 2 0", "7 d 1 2 0")
    ]
    assert len(hinted) == 4


def test_no_random_hints_refute_a_formula_that_has_a_solution():
    generator, accepted = Random(0), 0

    def clause(least, most):
        length = generator.randint(least, most)
        return [generator.choice((1, -1)) * generator.randint(1, 3) for _ in range(length)]

    for _ in range(6000):
        formula, lines = [clause(1, 2) for _ in range(4)], []
        for name, lemma in ((5, clause(1, 1)), (6, [])):
            hints = [generator.choice((1, 1, -1)) * generator.randrange(1, name) for _ in range(3)]
            lines.append(" ".join(map(str, [name, *lemma, 0, *hints, 0])))
        try:
            check_lrat(formula, "\n".join(lines))
        except CheckError:
            continue
        accepted += 1
        for signs in product((1, -1), repeat=3):
            true = {sign * variable for variable, sign in enumerate(signs, 1)}
            assert any(true.isdisjoint(given) for given in formula)
    assert accepted > 50


def test_a_certificate_still_takes_the_bare_text_of_a_drat_proof():
    from pathlib import Path

    from refsynth.check import check_certificate
    from refsynth.formats.json.certificate import format_certificate, parse_certificate
    from refsynth.formats.source import Source

    samples = (Path(__file__).parents[1] / "samples").glob("certificate-*-v1.json")
    parsed = [parse_certificate(Source.read(path)) for path in sorted(samples)]
    stored, optimum = next(pair for pair in parsed if isinstance(pair[0].proof, Unhinted))
    bare = stored._replace(proof=stored.proof.text)
    assert check_certificate(bare) == optimum
    assert format_certificate(bare) == format_certificate(stored)
