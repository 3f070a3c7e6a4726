"""Each long search leaves at a checkpoint once the time is up, and the race keeps its answer."""

import time

import pytest

import refsynth as rs
from refsynth.device.lineup import lineup_of
from refsynth.engine.race import Budget, Race
from refsynth.gf2.arrays import generator_for
from refsynth.search.full.portfolio import improving_circuits, synthesize_by_search
from refsynth.search.labels.search import search_labels
from refsynth.search.size.descent import Descent
from refsynth.search.size.spaces import CostShape
from refsynth.search.size.sweeps import synthesize_by_sweeps
from refsynth.search.whole_layers import search_small

MATRIX, LINE = rs.random_invertible(40), rs.Topology.line(40)
SEARCHES = {
    "labels": lambda: search_labels(MATRIX, lineup_of(LINE).edges, "best"),
    "full": lambda: list(improving_circuits(MATRIX, False, 8000)),
    "descent": lambda: Descent(10**5, 0, 999, generator_for(0)).of_matrix(MATRIX, CostShape(), 16),
    "sweeps": lambda: synthesize_by_sweeps(MATRIX, LINE, False, 40_000),
    "whole layers": lambda: search_small(rs.random_invertible(8), rs.Topology.line(8), "best", 40),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_ends_soon_after_the_time_is_up(name):
    race, start = Race(lambda size: (size,)), time.process_time()
    with Budget(0.2) as budget, race:
        race.offer(1)
        SEARCHES[name]()
        race.offer(0)
    assert (race.best, budget.interrupted) == (1, True)
    assert time.process_time() - start < 2


def test_the_all_to_all_search_keeps_its_best_circuit():
    with Budget(0.2) as budget:
        circuit = synthesize_by_search(MATRIX, effort="best")
    assert budget.interrupted
    rs.audit_circuit(circuit, MATRIX)
