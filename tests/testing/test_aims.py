"""The aimed inputs reach what the report says, and find faults that random inputs miss."""

import pickle
from itertools import islice
from random import Random

import pytest

import refsynth as rs
from refsynth.model.target import require_valid
from refsynth.synth.blocks import algorithm_1, best_line
from refsynth.synth.blocks.layouts import paper_lines
from refsynth.synth.blocks.problems import instance_number
from refsynth.testing import Contract, PortError, check_port
from refsynth.testing.block_aims import BlocksAim, _LineAim
from refsynth.testing.plan import Peaks, _reference_peaks
from refsynth.testing.samples import KINDS, in_kind, nearby_target, random_target, word_edge_targets

PAPER = {"layout": "paper", "breadth": 0}


def blocks_port(on_box):
    """The specified algorithm, with each box passed through `on_box`."""

    def choose(boxes, rows, ready):
        p = len(rows) if boxes.table.problem == 3 else len(rows) // 2
        problem = 2 if boxes.table.problem == 4 else boxes.table.problem
        entry = problem, instance_number(problem, boxes.table.graph._replace(upper=p), rows)
        return on_box(entry, best_line.earliest_box(boxes, rows, ready, 0))

    def port(case):
        (line,) = paper_lines(case.topology)
        return algorithm_1.synthesize_blocks(case.matrix, case.topology, line, choose=choose)

    return port


def counts(passed):
    return {each.what.split(" on ")[0]: (each.reached, each.total) for each in passed.reached}


def test_the_port_itself_meets_every_entry_that_the_report_counts():
    met = set()
    port = blocks_port(lambda entry, box: met.add(entry) or box)
    passed = check_port(port, Contract("blocks", "ladder:3", sizes=[12], options=PAPER), examples=0)
    for problem, total in ((1, 1394), (2, 512), (3, 168)):
        assert sum(entry[0] == problem for entry in met) == total
        assert counts(passed)[f"entries of Problem {problem}"] == (total, total)
    assert pickle.loads(pickle.dumps(passed)).reached == passed.reached
    assert len(passed) == 3


def test_one_wrong_entry_is_found_only_by_aiming():
    port = blocks_port(lambda entry, box: (*box, (0, 1), (0, 1)) if entry == (1, 77) else box)
    contract = Contract("blocks", "ladder:3", sizes=[6], options=PAPER, gate_for_gate=True)
    assert check_port(port, contract, aim=False).reached == ()
    with pytest.raises(PortError, match="gate for gate"):
        check_port(port, contract)


def test_a_short_buffer_is_found_only_by_climbing():
    whole = blocks_port(lambda _, box: box)
    contract = Contract(topology="ladder:2", sizes=[12])
    assert check_port(whole, contract, aim=False).most_gates[0] <= 165
    with pytest.raises(PortError, match="function"):
        check_port(lambda case: whole(case).gates[:165], contract)


def test_the_reference_is_climbed_too():
    contract = Contract("blocks", "ladder:2", sizes=[8], options=PAPER)
    start, own = Peaks(), contract.case(rs.random_invertible(8, 0))
    start.offer(own, contract.reference(own).circuit)
    longest, _ = _reference_peaks(contract, start, 60, Random(0))
    assert contract.reference(longest).size > start.best["size"][0]


def test_blocks_of_four_are_reported_as_not_reached_without_the_flag():
    contract = Contract("blocks", "grid:2x4", options=PAPER)
    passed = check_port(contract.reference, contract, examples=0)
    assert counts(passed)["entries of Problem 1"] == (0, 200_786)
    assert "--largest-block 4" in str(passed.reached[1])
    with pytest.raises(rs.InputError, match="1 to 4"):
        check_port(contract.reference, contract, largest_block=5)


@pytest.mark.parametrize("problem", [1, 2])
def test_each_pair_of_a_snake_gets_distinct_instances(problem):
    """The turn is an odd pair, which has no box in the first round."""
    contract = Contract("blocks", "grid:4x4", options=PAPER)
    aim, device = BlocksAim(contract, 4), contract.device(16)
    own = _LineAim(aim, device, line := paper_lines(device)[0], Random(0))
    for graph, places in own._places(problem, line.sizes).items():
        matrices = islice(own._posing(problem, graph, line.sizes, places), 25)
        assert len([*aim.novel(matrices, own._features)]) == 25


def test_each_layout_is_named_as_reached_or_not():
    contract = Contract("blocks", "ladder:2", sizes=[7])
    layouts = check_port(contract.reference, contract, examples=0, largest_block=1).reached[0]
    assert (
        str(layouts)
        == "1 of 2 layouts: no input was found for which the method chooses these: a path"
    )


def test_each_case_of_maslov_yang_is_reached_and_a_fault_in_the_rarest_is_found():
    contract = Contract("maslov-yang", "line", sizes=[6])
    passed = check_port(contract.reference, contract, examples=0)
    assert [counts(passed)[k] for k in ("cases (A, B and C)", "phased boxes")] == [(3, 3), (8, 8)]
    assert counts(passed)["two-qubit Cliffords in merged runs of gates"][0] > 40

    def port(case):
        result = contract.reference(case, trace=True)
        is_case_a = result.trace.segments[-1].name == "cz-basis"
        return [gate for gate in result.circuit if not (is_case_a and gate.name == "sdg")]

    assert check_port(port, contract, aim=False).cases
    with pytest.raises(PortError):
        check_port(port, contract)


def test_a_refused_default_size_gives_way_to_the_next():
    assert Contract("blocks", "ladder:2", options=PAPER).tested_sizes[-5:] == [34, 64, 66, 128, 130]
    assert Contract("blocks", "ladder:2", sizes=[3, 4], options=PAPER).tested_sizes == [4]


def test_word_edges_get_single_bits_and_whole_zero_words():
    assert not word_edge_targets("linear", 31, Random(0))
    single, _, few, _, low, _ = word_edge_targets("linear", 66, Random(0))
    assert all(single.rows[q] == 3 << q - 1 for q in (32, 64))
    assert all(few.rows[q] == 1 << q for q in range(3, 31))
    assert not any(row >> 64 for row in low.rows[:64]) and low.rows[0].bit_count() > 16


@pytest.mark.parametrize("kind", KINDS)
def test_aimed_inputs_are_valid_and_of_their_kind(kind):
    generator = Random(0)
    targets = [random_target(kind, rs.Topology.line(4), generator)]
    for _ in range(30):
        targets.append(nearby_target(kind, targets[-1], generator))
    assert len(set(targets)) > 10
    for target in (*targets, *word_edge_targets(kind, 33, generator)):
        require_valid(target)
        assert in_kind(target, kind) == target
