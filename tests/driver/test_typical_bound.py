import json

import pytest

import refsynth as rs
from refsynth.cli.commands.synth import _summary


def fast(target, device, **options):
    return rs.synthesize(target, device, effort="fast", **options)


def test_a_dense_matrix_on_a_grid_is_shown_beside_the_typical_bound():
    result = fast(rs.random_invertible(64), "grid:8x8")
    assert (result.lower_bound, result.typical_bound) == (14, 52)
    assert json.loads(json.dumps(result.to_json()))["typical_bound"] == 52
    assert "(lower bound 14, for a typical target 52," in _summary(result)[0]


@pytest.mark.parametrize("draw", [rs.random_invertible, rs.random_clifford])
@pytest.mark.parametrize("metric", ["depth", "size"])
def test_it_is_the_highest_typical_one_of_the_list(draw, metric):
    target, device = draw(20, 0), rs.Topology.grid(4, 5)
    listed = [b for b in rs.lower_bounds(target, device) if b.scope == "typical"]
    highest = max(b.value for b in listed if b.metric == metric)
    assert fast(target, device, metric=metric).typical_bound == highest


def test_it_is_not_claimed_for_a_target_that_is_plainly_not_typical():
    prefix_sums = rs.BitMatrix((2 << w) - 1 for w in range(16))
    for result in (
        fast(prefix_sums, "grid:4x4"),
        fast(rs.Clifford.identity(16), "grid:4x4"),
        fast(rs.random_invertible(16), "grid:4x4", one_qubit_gates=True),
    ):
        assert result.typical_bound is None
        assert "typical" not in _summary(result)[0]
