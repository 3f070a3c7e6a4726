from random import Random

import numpy as np
import pytest

import refsynth as rs
from benchmarks.code_families import bicycle, hamming, random_code, surface
from benchmarks.stim_judge import stim_confirms
from refsynth.gf2.rows import rank_of
from refsynth.model.code import Code
from refsynth.rewrite.pauli_frames import as_pauli_gates
from refsynth.search.codes import descent
from refsynth.search.codes.assembly import encoder_of
from refsynth.search.codes.beam import BeamSettings
from refsynth.search.codes.descent import BeamRun, descend, descend_on_device, reduce_greedily
from refsynth.search.codes.elimination import finished, reduce_along_path
from refsynth.search.codes.fan_outs import light_checks, peel, peel_along_edges
from refsynth.search.codes.remainder import Remainder, depth_and_size, pruned, scheduled

CODES = [random_code(8, k, k, with_logicals=given) for k in (0, 1, 3) for given in (False, True)]
TREE = rs.Topology.from_edges([(0, 1), (1, 2), (1, 3), (3, 4), (4, 5), (4, 6), (3, 7), (7, 8)])


def confirm(code, gates, device):
    encoder = encoder_of(code, gates, device)
    rs.audit_circuit(encoder.circuit, None, device)
    assert stim_confirms(encoder, code)
    return encoder.circuit


@pytest.mark.parametrize("code", [*CODES[1:], hamming(4), hamming(4).logical_state()])
@pytest.mark.parametrize("pace", [0, 1])
def test_the_beam_ends_by_itself_all_to_all(code, pace, monkeypatch):
    monkeypatch.setattr(descent, "finished", None)
    run = BeamRun(
        BeamSettings(twice_exponent=2, lookahead=2, gates_per_layer=pace), 2_500_000, 20, []
    )
    found, _ = descend(Remainder.of(code), run, np.random.RandomState(0))
    for gates in found:
        confirm(code, gates, rs.Topology.full(code.num_qubits))


@pytest.mark.parametrize("code", CODES[1:])
def test_each_search_alone_on_a_device_with_a_spare_wire(code):
    start, random = Remainder.of(code.on_wires(range(8), 9)), np.random.RandomState(0)
    found = [finished(start, [], TREE, corner) for corner in (0, 8)]
    found += [reduce_along_path(start, TREE, 2, seed) for seed in range(3)]
    for distance_weight in (0, 2):
        run = BeamRun(
            BeamSettings(
                twice_exponent=2, gates_per_layer=1, children=4, distance_weight=distance_weight
            ),
            2_000_000,
            20,
            found[0][:3],
        )
        found.append(descend_on_device(start, TREE, [range(9)], run, random)[0])
    for gates in found:
        circuit = confirm(code, gates, TREE)
        again = pruned(start, as_pauli_gates(reversed(circuit.gates)))
        tidy = confirm(code, scheduled(again, 9, 2, Random(0)), TREE)
        assert tidy.depth <= circuit.depth and tidy.size <= circuit.size


@pytest.mark.parametrize("steps", [0, 5, 200])
def test_the_greedy_descent_ends_whatever_its_work(steps):
    code = random_code(20, 4, 1, with_logicals=True)
    gates = reduce_greedily(Remainder.of(code), 2, steps, np.random.RandomState(0))
    confirm(code, gates, rs.Topology.full(20))


def test_peeling_takes_a_gate_for_each_qubit_of_a_check_but_one():
    state, grid = surface(7).logical_state(), rs.Topology.grid(7, 7)
    xs = [row for row in light_checks(state, 0, Random(0)) if row < 1 << 49]
    size = sum(row.bit_count() - 1 for row in xs)
    assert confirm(state, peel_along_edges(xs, grid, Random(0)), grid).size == size == 60
    assert max(depth_and_size(peel(xs, 49, Random(seed)))[1] for seed in range(8)) == size


def test_sparse_checks_are_found_behind_dense_generators():
    code = bicycle((4, 7), [(0, 0), (1, 1), (2, 3)], [(0, 0), (1, 5), (3, 1)])
    rows = list(code.generators)
    for k in range(1, len(rows)):
        rows[k] = rows[k].times(rows[k - 1], 56)
    found = light_checks(Code(56, tuple(rows)), 120, Random(0))
    assert max(row.bits.bit_count() for row in rows) > 40
    assert rank_of(found) == len(rows) and max(map(int.bit_count, found)) == 6
