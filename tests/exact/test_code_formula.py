from itertools import permutations
from pathlib import Path

import pytest

import refsynth as rs
from benchmarks.code_families import ghz, hamming, random_code
from benchmarks.stim_judge import stim_confirms
from refsynth.bounds.codes import best_code_bound, code_bounds
from refsynth.check import check_certificate
from refsynth.check.formula import formula_of
from refsynth.exact.budget import Budget
from refsynth.exact.search import solution
from refsynth.formats.json.certificate import format_certificate, parse_certificate
from refsynth.formats.source import Source
from refsynth.gf2.rows import echelon_rows
from refsynth.model.problem import CodeProblem
from refsynth.search.codes.remainder import Remainder
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, PauliGate

SAMPLE = Path(__file__).parents[1] / "samples" / "certificate-code-v2.json"
STAR = rs.Topology.from_edges([(1, 0), (1, 2), (1, 3)])


def is_finished(rest):
    inputs = [(rest.xs[w] | rest.zs[w]) >> rest.rank for w in rest.entangled()]
    apart = rest.logicals_are_free or all(bits in (3, 12, 48) for bits in inputs)
    return len(inputs) == rest.k and apart


def key(rest):
    rows = rest.rows()
    logicals = () if rest.logicals_are_free else rows[rest.rank :]
    return (*echelon_rows(rows[: rest.rank], reduced=True), *logicals)


def optimum_by_enumeration(problem):
    width = problem.width
    singles = [[PauliGate(*e, *axes)] for e in problem.topology.edges for axes in PAULI_PAIRS[1:]]
    pairs = [a + b for a in singles for b in singles if a < b and len({*a[0][:2], *b[0][:2]}) == 4]
    steps = singles + pairs * (problem.metric == "depth")
    layouts = permutations(range(width), problem.n) if problem.place else [range(problem.n)]
    level = [Remainder.of(problem.target.on_wires(layout, width)) for layout in layouts]
    seen, cost = set(), 0
    while not any(map(is_finished, level)):
        reached = {key(after): after for rest in level for after in map(rest.after, steps)}
        level, cost = [rest for mark, rest in reached.items() if mark not in seen], cost + 1
        seen.update(reached)
    return cost


@pytest.mark.parametrize("metric", ["depth", "size"])
@pytest.mark.parametrize(
    ("n", "k", "given", "device", "place"),
    [
        (4, 0, False, rs.Topology.line(4), False),
        (4, 0, False, STAR, True),
        (3, 0, False, STAR, False),
        (3, 1, False, rs.Topology.line(3), False),
        (3, 2, False, rs.Topology.line(3), True),
        (3, 1, True, rs.Topology.line(3), False),
        (3, 2, True, rs.Topology.full(3), False),
    ],
)
def test_the_formula_and_the_bounds_agree_with_enumeration(n, k, given, device, place, metric):
    for seed in range(2):
        code = random_code(n, k, seed, with_logicals=given)
        problem = CodeProblem(code, device, metric, place)
        optimum = optimum_by_enumeration(problem)
        assert best_code_bound(problem).value <= optimum
        assert solution(formula_of(problem, optimum), Budget()) is not None
        assert not optimum or solution(formula_of(problem, optimum - 1), Budget()) is None


@pytest.mark.parametrize("seed", range(4))
def test_the_solver_betters_the_fast_heuristics_and_proves_it(seed):
    code = random_code(4, seed % 3, seed, with_logicals=seed > 1)
    device = rs.Topology.from_edges([(0, 1), (2, 1), (3, 2), (3, 0)], directed=True)
    result = rs.solve_exactly(
        code, device, effort="fast", allow_permutation=seed == 1, certify=True
    )
    assert result.optimal and stim_confirms(result.encoder, code)
    stored, claimed = parse_certificate(Source.from_text(format_certificate(result.certificate)))
    assert check_certificate(stored) == claimed == result.cost


def test_the_stored_certificate_opens_and_proves_only_its_problem():
    certificate, claimed = parse_certificate(Source.read(SAMPLE))
    assert check_certificate(certificate) == claimed == 3
    assert format_certificate(certificate) == SAMPLE.read_text()
    easier = CodeProblem(certificate.problem.target, rs.Topology.full(3), "depth")
    with pytest.raises(rs.CheckError):
        check_certificate(certificate._replace(problem=easier))


def test_each_bound_can_be_the_highest():
    def bounds(code, device):
        return {(b.name, b.metric): b.value for b in code_bounds(CodeProblem(code, device))}

    assert bounds(ghz(33), rs.Topology.full(33))["light cone", "depth"] == 6
    assert bounds(ghz(33), rs.Topology.line(33))["distance", "depth"] == 17
    assert bounds(hamming(4), rs.Topology.full(15))["light cone", "depth"] == 3
    assert bounds(hamming(4), rs.Topology.full(15))["connection", "size"] == 14
    assert 15 <= bounds(random_code(20, 0, 1), rs.Topology.line(20))["entanglement", "depth"] <= 19
