"""Which wire and bit of one program is which of another, and the parts into which they fall."""

import pytest

from refsynth import UndecidedError
from refsynth.check.operations import pieces
from refsynth.check.pairs import ORDER, Pair, aligned, bits_of
from refsynth.model.program import Condition, Operation, Register
from tests.check.helpers import operations, pair, program, refusal


def registers(text):
    return tuple(Register(word[0], int(word[1:])) for word in text.split())


def test_layouts_and_outputs_of_both_sides():
    new = program(4, "barrier 0; t 3", input_layout=(3, 1), output_permutation=(0, 2))
    old = program(3, "cx 2 0", input_layout=(2, 0), output_permutation=(0, 1))
    found = aligned(new, old, [2, 7])
    assert (found.starts, found.ends) == ((3, 1, 0, 2), (1, 0, 3, 2))
    assert found.pair == Pair(operations("t 3"), operations("cx 3 1"), {1: 0, 0: 2, 3: 1, 2: 3})
    assert found.zeros == {3, 0, 2}


def test_further_wires_are_zero_only_with_a_layout():
    assert aligned(program(3), program(2), [1]).zeros == {1}
    assert aligned(program(3, input_layout=(2, 1)), program(2)).zeros == {0}
    placed = aligned(program(2), program(3, "t 2", input_layout=(2, 1)))
    assert (placed.zeros, placed.ends, placed.pair.old) == ({2}, (0, 1, 2), operations("t 0"))
    assert placed.pair.match == {0: 0, 1: 1, 2: 2}
    witness = refusal(aligned, program(3, input_layout=(0, 1, 2)), program(2))
    assert (witness.expected, witness.found) == (2, 3)


@pytest.mark.parametrize(
    ("new", "old", "starts", "guesses"),
    [
        ("b1 a2", "a2 b1", (1, 2, 0), ()),
        ("b2 a1", "a2 b1", (0, 1, 2), ()),
        ("b1 c1 d1", "a1 b1 d1", (0, 1, 2), ("b",)),
    ],
)
def test_qubits_are_matched_by_their_registers(new, old, starts, guesses):
    found = aligned(*(program(3, quantum_registers=registers(text)) for text in (new, old)))
    assert (found.starts, found.guesses) == (starts, guesses)
    assert found.pair.match == {0: 0, 1: 1, 2: 2}


def test_named_wires_and_declared_outputs_combine():
    new = program(3, wire_names=("c", "a", "b"), output_permutation=(1, 0, 2))
    found = aligned(new, program(3, wire_names=("a", "b", "c")))
    assert (found.starts, found.pair.match) == ((1, 2, 0), {0: 1, 1: 0, 2: 2})


def renamed(new, old):
    sides = (program(1, text, classical_registers=registers(names)) for names, text in (new, old))
    found = aligned(*sides)
    return found.pair.new, found.pair.old, found.guesses


@pytest.mark.parametrize(
    ("new", "old", "wanted", "guesses"),
    [
        (("b1 a2", "measure 0 -> 2"), ("a2 b1", "measure 0 -> 1"), "measure 0 -> 1", ()),
        (("b1 a2", "if 1:3=2 x 0"), ("a2 b1", "if 0:2=2 x 0"), "if 0:2=2 x 0", ()),
        (("a3 b1", "measure 0 -> 3"), ("a1 b1", "measure 0 -> 1"), "measure 0 -> 3", ()),
        (("x1 a2", "measure 0 -> 0"), ("a2 u1 y1", "measure 0 -> 3"), "measure 0 -> 2", ("y",)),
        (("x1 a1", "if 0:1=1 x 0"), ("a1 y1", "if 1:2=1 x 0"), "if 1:2=1 x 0", ("y",)),
        (("", "measure 0 -> 1"), ("a1 b1", "measure 0 -> 1"), "measure 0 -> 1", ()),
    ],
)
def test_bits_are_matched_by_their_registers(new, old, wanted, guesses):
    assert renamed(new, old) == (operations(wanted), operations(wanted), guesses)


def test_a_register_that_one_side_lacks_is_no_guess():
    used, unused = ("b1", "measure 0 -> 0"), ("a1", "")
    assert renamed(used, unused)[2] == renamed(unused, used)[2] == ()


def test_a_condition_across_reordered_registers_is_undecided():
    with pytest.raises(UndecidedError, match="another order"):
        renamed(("b1 a1", "if 0:2=1 x 0"), ("a1 b1", ""))


@pytest.mark.parametrize(
    ("text", "bits"),
    [
        ("h 0", ()),
        ("if 2:4=1 measure 0 -> 7", (7,)),
        ("X_ERROR(0.1) 0", (ORDER,)),
        ("OBSERVABLE_INCLUDE(0) 0 -> 1", (1, ORDER)),
        ("MPAD -> 1", (1, ORDER)),
    ],
)
def test_the_bits_that_an_operation_touches_apart_from_its_condition(text, bits):
    assert bits_of(*operations(text)) == bits


@pytest.mark.parametrize(
    ("new", "old", "wires"),
    [
        ("cx 0 1; h 3", "cx 2 1", [[3], [0, 1, 2]]),
        ("measure 0 -> 0; measure 1 -> 1; h 2", "if 0:1=1 x 3", [[1], [2], [0, 3]]),
        ("X_ERROR(0.1) 0; X_ERROR(0.1) 2; h 1", "measure 3 -> 0", [[3], [1], [0, 2]]),
        ("cx 3 2; cx 2 1; cx 1 0; cx 3 0", "", [[0, 1, 2, 3]]),
        ("h 1; measure 0 -> 3", "", [[0], [1]]),
        ("MPAD -> 0", "", [[]]),
    ],
)
def test_parts_share_no_wire_and_no_bit(new, old, wires):
    whole = pair(5, new, old)
    parts = whole.parts()
    assert [list(part.match) for part in parts] == wires
    for part in parts:
        for side, steps in ((part.new, whole.new), (part.old, whole.old)):
            assert side == [step for step in steps if set(step.qubits) <= set(part.match)]


def test_wires_that_change_places_are_one_part():
    assert Pair([], [], {0: 2, 1: 1, 2: 0}).parts() == [Pair([], [], {0: 2, 2: 0})]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("barrier 0 1; if 0:1=1 barrier 0", ""),
        ("z 0; cz 0 1", "z 0; cz 0 1"),
        ("if 0:1=1 cx 0 1", "h 1; if 0:1=1 cz 0 1; h 1"),
        (
            "if 0:1=1 y 0; if 0:1=1 opaque 0 1; opaque 0",
            "if 0:1=1 y 0; if 0:1=1 opaque 0 1; opaque 0",
        ),
        ("cy 1 -> 3", "if 3:4=1 y 1"),
        ("MX 0 -> 1", "h 0; measure 0 -> 1; h 0"),
        ("MZZ 0 1 -> 2", "cx 1 0; measure 0 -> 2; cx 1 0"),
        ("MXX 0 1 -> 2", "h 0; h 1; cx 1 0; measure 0 -> 2; cx 1 0; h 0; h 1"),
        ("MZZ(0.1) 0 1 -> 2", "MZZ(0.1) 0 1 -> 2"),
    ],
)
def test_operations_in_their_pieces(text, wanted):
    assert [part for each in operations(text) for part in pieces(each)] == operations(wanted)


@pytest.mark.parametrize(
    ("name", "targets", "flip"),
    [("MZZ", "!{0} {1}", "x 0;"), ("MZZ", "!{0} !{1}", ""), ("MPP", "!Z{0}*Z{1}", "x 0;")],
)
def test_an_inverted_product_is_measured_between_flips(name, targets, flip):
    found = list(pieces(Operation(name, (0, 1), bits=(2,), targets=targets)))
    assert found == operations(f"cx 1 0; {flip} measure 0 -> 2; {flip} cx 1 0")


def test_a_gate_that_is_more_than_its_name_stays_as_it_is():
    for gate in (
        Operation("cz", (0,), targets="sweep[0] {0}"),
        Operation("cz", (), bits=(0, 1), targets="rec[-1] rec[-2]"),
        Operation("z", (0,), condition=Condition(range(1), 1)),
    ):
        assert list(pieces(gate)) == [gate]
