"""The label search as users meet it. `synthesize` audits every circuit."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

import refsynth as rs
from refsynth.device.lineup import lineup_of
from refsynth.errors import NotConvergedError
from refsynth.search.labels.echelon import echelon_of
from refsynth.search.labels.search import search_labels
from refsynth.search.labels.settings import Schedule, Settings, budget, schedule_for, work_of

COMB = rs.Topology.from_edges(
    [(w, w + 1) for w in range(15)] + [(2 + 4 * k, 16 + k) for k in range(4)]
)
TREE = rs.Topology.from_edges([((w - 1) // 2, w) for w in range(1, 12)])


@pytest.mark.parametrize(
    ("draw", "device", "method", "most"),
    [
        (rs.random_invertible, rs.Topology.line(16), "line-search", 3.1),
        (rs.random_invertible, rs.Topology.grid(4, 4), "line-search", 2.6),
        (rs.random_invertible, COMB, "steiner-search", 3.6),
        (rs.random_clifford, rs.Topology.ladder(20, 2), "clifford-line-search", 2.1),
        (rs.random_clifford, COMB, "clifford-line-search", 3.3),
    ],
)
def test_the_search_goes_well_below_the_networks(draw, device, method, most):
    n = device.num_qubits
    results = [rs.synthesize(draw(n, seed), device, method) for seed in range(2)]
    assert {result.method for result in results} == {method}
    assert sum(result.depth for result in results) <= 2 * most * n


@pytest.mark.parametrize("n", [0, 1, 2, 3, 7, 66])
def test_any_size_even_at_the_least_effort(n):
    result = rs.synthesize(rs.random_invertible(n, n), "line", "line-search", "fast")
    assert result.method == "line-search"


def test_a_shallow_circuit_is_recovered_from_its_matrix():
    coin = Random(5).random
    edges = [w for t in range(10) for w in range(t % 2, 31, 2)]
    given = rs.Circuit.from_cnots(32, [(w, w + 1) if coin() < 0.5 else (w + 1, w) for w in edges])
    assert rs.synthesize(given.matrix(), "line").depth <= 15


@pytest.mark.parametrize("draw", [rs.random_invertible, rs.random_clifford])
@pytest.mark.parametrize(
    "settings", [Settings(3, 2, 40, segment=6, repeats=2), Settings(3, 2, 900, 2, 4)], ids=str
)
def test_segments_and_populations_give_one_right_circuit_on_any_workers(draw, settings):
    target, edges = draw(12, 3), lineup_of(rs.Topology.ladder(12, 2)).edges
    schedule = Schedule(settings, settings)
    circuit = search_labels(target, edges, schedule)
    rs.audit_circuit(circuit, target, rs.Topology.from_edges(edges))
    with ThreadPoolExecutor(2) as pool:
        assert search_labels(target, edges, schedule, mapper=pool.map) == circuit


@pytest.mark.parametrize(
    ("draw", "method"),
    [(rs.random_invertible, "steiner-search"), (rs.random_clifford, "clifford-line-search")],
)
def test_qubits_off_the_lineup_are_eliminated(draw, method, monkeypatch):
    assert len(lineup_of(TREE).order) < 12
    assert rs.synthesize(draw(12, 0), TREE, method, "fast").depth < 8 * 12

    def stall(*_arguments, **_options):
        raise NotConvergedError("stalled")

    monkeypatch.setattr("refsynth.search.labels.search.search_labels", stall)
    assert rs.synthesize(draw(12, 0), TREE, method, "fast").depth < 9 * 12


def test_a_search_that_cannot_end_says_so():
    swap = rs.BitMatrix([8, 2, 4, 1])
    with pytest.raises(NotConvergedError, match="not done after"):
        search_labels(
            swap, ((0, 1), (1, 2), (2, 3)), Schedule(*[Settings(1, 1, 1, repeats=99)] * 2)
        )


def test_a_search_that_is_far_behind_gives_up():
    target, edges = rs.random_invertible(20), lineup_of(rs.Topology.line(20)).edges
    depth = search_labels(target, edges, "fast").depth
    assert search_labels(target, edges, "fast", deepest=depth).depth == depth
    with pytest.raises(NotConvergedError):
        search_labels(target, edges, "fast", deepest=depth // 2)


def test_a_beam_is_a_population_on_a_grid():
    target = rs.random_clifford(20, 1)
    narrow, wide = (
        rs.synthesize(target, "grid:4x5", "clifford-line-search", "fast", options={"beam": beam})
        for beam in (1, 8)
    )
    assert wide.depth < narrow.depth


def test_the_settings_weaken_by_degrees_and_keep_to_the_budget():
    widths = []
    for n in (64, 156, 300, 600, 1000):
        start, edges = echelon_of(rs.random_invertible(n)), lineup_of(rs.Topology.line(n)).edges
        bulk = schedule_for(start, edges, budget(n, "default")).bulk
        assert budget(n, "default") / 3 < work_of(bulk, start, edges, 3 * n) < budget(n, "default")
        widths.append(bulk.width)
    assert widths[0] > widths[-1] >= 20


def test_the_released_entry_for_a_path_still_works():
    from refsynth.synth.search.line_search import is_affordable, search_line, short_spans

    matrix, device = rs.random_invertible(6), rs.Topology.ladder(6, 2)
    spans = short_spans(device, [0, 1, 3, 2, 4, 5])
    assert spans == ((1, 3), (1,), (1, 3), (1,), (1,), ())
    assert is_affordable(matrix, spans, "default")
    assert not is_affordable(matrix, spans, "fast")
    rs.audit_circuit(search_line(matrix, spans), matrix, device.induced([0, 1, 3, 2, 4, 5]))
