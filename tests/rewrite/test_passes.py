import pytest
from hypothesis import given
from hypothesis import strategies as st

from refsynth import Circuit, Topology, audit_circuit, random_invertible, synthesize
from refsynth.engine.scheduling import cancel, schedule
from refsynth.model.goal import Goal
from refsynth.rewrite.passes.polish import polish
from refsynth.rewrite.passes.windows import replace_windows

STAR = Topology.from_edges([(0, 1), (0, 2), (0, 3), (3, 4)])


@pytest.mark.parametrize("device", [Topology.line(5), Topology.full(5), STAR], ids=str)
@given(data=st.data())
def test_no_pass_changes_the_matrix_leaves_the_device_or_adds_depth(device, data):
    arcs = [arc for a, b in device.edges for arc in ((a, b), (b, a))]
    gates = data.draw(st.lists(st.sampled_from(arcs), min_size=8, max_size=40))
    before = Circuit.from_cnots(5, gates)
    windowed = [replace_windows(gates, device, size) for size in (2, 3, 4)]
    for after in (cancel(gates, 5), schedule(gates, 5), polish(before, device).cnots(), *windowed):
        audit_circuit(Circuit.from_cnots(5, after), before.matrix(), device, before.depth)


def test_a_window_becomes_optimal():
    assert replace_windows([(0, 1), (1, 2), (0, 1), (1, 2)], Topology.full(3), 3) == [(0, 2)]


@pytest.mark.parametrize("metric", ["depth", "size"])
def test_a_window_on_four_wires_is_best_in_its_metric_and_then_in_the_other(metric):
    device, goal = Topology.full(4), Goal(metric)
    for seed in range(40):
        matrix = random_invertible(4, seed)
        gates = replace_windows(
            synthesize(matrix, method="gauss").circuit.cnots(), device, 4, metric
        )
        best = synthesize(matrix, metric=metric).circuit
        assert goal.of(Circuit.from_cnots(4, gates)) <= goal.of(best)
