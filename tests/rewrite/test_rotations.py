"""The parts of the synthesis of rotations, each against a plain count."""

import random
from itertools import pairwise, product

import numpy as np
import pytest

from refsynth.check.program_audit import check_equivalent
from refsynth.engine.race import Budget
from refsynth.model import Topology
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import two_qubit_size
from refsynth.rewrite.pauli_frames import PLAIN
from refsynth.rewrite.replacement import Piece, Rules, bounded
from refsynth.rewrite.rotations.beam import BeamSettings
from refsynth.rewrite.rotations.form import Form
from refsynth.rewrite.rotations.merging import merged
from refsynth.rewrite.rotations.moves import Children, Moves, StringCosts
from refsynth.rewrite.rotations.network import Network, Renaming, Translation, gate_count
from refsynth.rewrite.rotations.resynthesis import Context, NetworkSearch, resynthesised
from refsynth.rewrite.rotations.strings import plain_parts
from refsynth.rewrite.rotations.table_beam import table_search
from refsynth.rewrite.rotations.windows import window_at


def clifford_t(seed, n, size, names=("cx", "cx", "t", "tdg", "h", "s")):
    rng = random.Random(seed)
    chosen = rng.choices(names, k=size)
    return [Operation(name, tuple(rng.sample(range(n), 1 + (name == "cx")))) for name in chosen]


@pytest.mark.parametrize(
    ("device", "permute"), list(product([Topology.full(5), Topology.ring(5)], [False, True]))
)
def test_one_product_gives_the_exact_gain_of_every_gate(device, permute):
    rng = np.random.RandomState(0)
    costs, moves = StringCosts(device, 0.5, 0.75, permute), Moves(device, rng)
    paulis = rng.choice(np.array([0, 0, 0, 1, 2, 3], np.uint8), (1, 5, 18))
    paulis[0, np.arange(18) % 5, np.arange(18)] = 2
    weights, codes = (
        rng.randint(64, size=18).astype(np.float32),
        costs.codes(np.float32(paulis != 0)),
    )
    foretold = moves.changes(costs.changes(paulis, codes, weights, np.zeros((1, 18), np.float32)))
    every = np.arange(9 * len(moves.edges))
    children = moves.applied(paulis, Children(every * 0, every, every))
    found = (costs.table[costs.codes(np.float32(children != 0))] - costs.table[codes]) @ weights
    assert found.any()
    assert foretold[0].tolist() == found.tolist()


def test_rotations_merge_only_past_those_that_commute():
    t, h, cx = Operation("t", (0,)), Operation("h", (0,)), Operation("cx", (0, 1))
    assert merged([t, cx, t], 2) == [cx, Operation("s", (0,))]
    assert merged([t, h, t, h, t], 2) == [t, h, t, h, t]
    back = Operation("tdg", (0,))
    assert merged([t, h, t, back, h, back], 2) == [h, h]


@pytest.mark.parametrize("seed", range(10))
def test_merging_is_proven_by_the_normal_form(seed):
    operations = clifford_t(seed, 3, 200)
    fewer = merged(operations, 3)
    check_equivalent(Program(3, fewer), Program(3, operations), simulate=False)
    assert sum(each.name[0] in "tr" for each in fewer) < sum(op.name[0] == "t" for op in operations)


def test_bounded_pieces_keep_their_limits_and_the_order_on_each_wire():
    operations = clifford_t(0, 30, 900)
    pieces = bounded([Piece(operations, True)], 8, 20)
    assert max(len({q for op in piece.operations for q in op.qubits}) for piece in pieces) == 8
    assert max(sum(op.name == "cx" for op in piece.operations) for piece in pieces) <= 20
    joined = [operation for piece in pieces for operation in piece.operations]
    for wire in range(30):
        assert [op for op in joined if wire in op.qubits] == [
            op for op in operations if wire in op.qubits
        ]


def test_a_stalled_search_is_ended_by_the_finisher():
    n, calls = 24, []
    operations = [Operation("t", (0,)), *clifford_t(1, n, 1100, ("cx", "cx", "h", "s"))]
    translation, device = Translation(operations, n), Topology.full(n)

    def finish(gates):
        calls.append(gates)
        return gates

    context = Context(device, "size", False, [0] * n, [0] * n)
    search = NetworkSearch(translation.network, context, finish, np.random.RandomState(0))
    best = search.run(20_000_000, lambda _: None)
    assert len(calls) == 1
    assert gate_count(best.steps) <= gate_count(translation.network.steps)
    written = translation.written(best, device, ())
    check_equivalent(Program(n, written), Program(n, operations), simulate=False)


@pytest.mark.parametrize("by_ctrl_c", [False, True])
def test_a_stop_keeps_the_gains_so_far_and_leaves_the_later_pieces(by_ctrl_c):
    first, last, reports = clifford_t(2, 4, 90), clifford_t(3, 4, 90), []
    operations = [*first, Operation("barrier", (0, 1, 2, 3)), *last]

    def report(share):
        reports.append(share)
        if len(reports) == 3:
            if by_ctrl_c:
                raise KeyboardInterrupt
            budget.deadline = 0

    rules, device = Rules(4, 0, False, False, metric="size"), Topology.full(4)
    with Budget() as budget:
        (draft,) = resynthesised(operations, rules, device, 10**9, 0, None, report)
    assert budget.interrupted
    assert len(reports) == 3
    assert two_qubit_size(draft.operations) < two_qubit_size(operations)
    assert sorted(draft.operations[-len(last) :]) == sorted(last)
    check_equivalent(Program(4, draft.operations), Program(4, operations), simulate=False)


@pytest.mark.parametrize("seed", range(4))
def test_a_window_and_its_surroundings_make_the_same_circuit(seed):
    operations, random = clifford_t(seed, 7, 150), np.random.RandomState(seed)
    translation = Translation(operations, 7)
    for place in [k for k, step in enumerate(translation.network.steps) if step[3]][::9]:
        window = window_at(translation.network, place, 4, 12, random)
        n = len(window.wires)
        assert n <= 4
        assert 1 <= gate_count(window.inside) <= 12
        network = window.filled(window.inside, Renaming(range(n), [PLAIN] * n))
        written = translation.written(network, Topology.full(7), ())
        check_equivalent(Program(7, written), Program(7, operations), simulate=False)


@pytest.mark.parametrize("line", [(0, 1, 2, 3), (2, 0, 3, 1)])
def test_the_search_by_tables_halves_a_ladder_that_is_done_twice(line):
    ladder = [Operation("cx", pair) for pair in pairwise(line)]
    operations = [*ladder, Operation("t", line[-1:]), *ladder[::-1]] * 2
    translation, device = Translation(operations, 4), Topology.from_edges(pairwise(line))
    form, random = Form(translation.network.steps, [0] * 4), np.random.RandomState(0)
    found = table_search(form, device, False, BeamSettings(layered=False), random, 40, 12)
    steps, ends = form.replayed(found.ways[0])
    assert gate_count(steps) == 6
    written = translation.written(Network(steps, list(ends.wires)), device, ())
    check_equivalent(Program(4, written), Program(4, operations), simulate=False)


def test_an_impatient_search_soon_leaves_what_it_cannot_improve():
    bonds = [(wire, wire + 1) for first in (0, 1, 0, 1) for wire in range(first, 19, 2)]
    parts = (part for bond in bonds for part in plain_parts(Operation("rzz", bond, ("0.3",))))
    tilted = [op for p in parts for op in (p, *plain_parts(Operation("ry", p.qubits[:1], ("1",))))]
    network = Translation(tilted, 20).network
    context = Context(Topology.line(20), "size", False, [0] * 20, [0] * 20)
    searches = [
        NetworkSearch(network, context, list, np.random.RandomState(0), is_patient)
        for is_patient in (False, True)
    ]
    sizes = [gate_count(search.run(10**10, lambda _: None).steps) for search in searches]
    assert sizes == [gate_count(network.steps)] * 2
    assert 5 * searches[0].spent < searches[1].spent
