import pytest

import refsynth as rs
from benchmarks.code_families import ghz, random_code
from benchmarks.stim_judge import stim_confirms
from refsynth.engine.race import Budget
from refsynth.model.goal import Goal
from refsynth.search.codes.assembly import encoder_of
from refsynth.search.codes.elimination import finished
from refsynth.search.codes.fan_outs import grow_tree
from refsynth.search.codes.on_device import construct_on_device, search_on_device
from refsynth.search.codes.portfolio import all_to_all_race
from refsynth.search.codes.race import ReductionRace

ENDLESS = 10**15


def test_the_later_of_equals_leads_under_the_name_of_the_earlier():
    race, line = ReductionRace(ghz(4), 4, Goal("size"), 0), rs.Topology.line(4)
    gates = finished(race.start, [], line)
    for method, layout in (("first", (0, 1, 2, 3)), ("second", (3, 2, 1, 0))):
        race.offer_reduction(gates, method, layout)
    assert (race.best.method, race.best.layout) == ("first", (3, 2, 1, 0))


def test_the_race_ends_at_the_lower_bound():
    with ReductionRace(ghz(8), 8, Goal(), 0, lower_bound=(0, 3, 7)) as race:
        grow_tree(race, rs.Topology.full(8), False)
        pytest.fail("the search went on")
    assert race.best.rank == (0, 3, 7)


@pytest.mark.parametrize("timeout", [1e-9, 0.2])
def test_a_time_out_keeps_the_best_so_far(timeout):
    code, grid = random_code(9, 1, 0), rs.Topology.grid(3, 3)
    with Budget(timeout) as budget, ReductionRace(code, 9, Goal(), 0) as race:
        construct_on_device(race, grid, False, "fast")
        search_on_device(race, grid, False, ENDLESS)
    assert budget.interrupted and stim_confirms(encoder_of(code, race.best.gates, grid), code)
    with Budget(timeout) as budget:
        gates = all_to_all_race(race, code, Goal(), "fast", ENDLESS).best.gates
    assert budget.interrupted and stim_confirms(encoder_of(code, gates, rs.Topology.full(9)), code)
