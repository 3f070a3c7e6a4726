"""What a replay demands of a stage, and of the segments and phases of a Clifford trace."""

from dataclasses import replace

import pytest

import refsynth as rs
from refsynth import BitMatrix, Circuit, Clifford, Trace
from refsynth.check import InvariantAuditor, clifford_trace, replay_trace
from refsynth.check.clifford_trace import check_clifford_trace
from refsynth.model import Box, Gate, Stage
from refsynth.model.hadamard_free import random_hadamard_free
from refsynth.model.observer import Phases, Segment
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.model.trace import trace_of_layers
from tests.check.helpers import refusal


def trace_of(rows, stage, *boxes):
    return Trace(BitMatrix(rows), ((stage, boxes),), tuple(range(len(rows))))


@pytest.mark.parametrize(
    ("stage", "words"),
    [
        (Stage("other", (1, 2)), "is none of clearing"),
        (Stage("layers", (1,)), "not 2 rows square"),
        (Stage("layers", (1, 4)), "not 2 rows square"),
        (Stage("layers", (1, 2), blocks=(2, 1)), "do not fit 2 wires"),
        (Stage("layers", (1, 2), blocks=(2, 0)), "do not fit 2 wires"),
        (Stage("layers", (1, 2), basis=BitMatrix.identity(3)), "differ in size"),
        (Stage("layers", (1, 3)), "start of layers: row 1 has a 1 in column 0"),
        (Stage("layers", (1, 0)), "start of layers: row 1 has a 0 in column 1"),
        (Stage("layers", (1, 2), basis=BitMatrix([3, 2])), "row 0 has a 1 in column 1"),
        (Stage("clearing", (1, 2), (1, 0)), "invariant 1 fails at the start of clearing"),
        (Stage("clearing", (1, 2), (0, 1)), "northwest form fails at the end of clearing"),
    ],
)
def test_a_stage_that_is_wrong(stage, words):
    assert replay_trace(trace_of([1, 2], Stage("layers", (1, 2), blocks=(1, 1)))) == 0
    assert words in str(refusal(replay_trace, trace_of([1, 2], stage)))


@pytest.mark.parametrize(
    ("name", "labels"), [("block-clearing", (0, 1)), ("block-reversal", (0, 1))]
)
def test_a_wire_after_the_last_block_must_be_finished(name, labels):
    trace = trace_of([1, 3], Stage(name, (1, 2), labels, BitMatrix([1, 3]), (1,)))
    assert str(refusal(replay_trace, trace)).startswith(f"elimination fails at the end of {name}")


def test_a_box_has_the_wires_that_its_stage_allows():
    rows, labels = (1, 2, 4), (0, 1, 2)
    line, blocks = (
        Stage("reversal", rows, labels),
        Stage("block-reversal", rows, labels, None, (1,) * 3),
    )
    good, wide = Box(0, (1, 2), (), (2, 4), (1, 2)), Box(0, labels, (), rows, labels)
    for stage, words in ((line, "a box on a line has two"), (blocks, "two neighbouring blocks")):
        assert replay_trace(trace_of(rows, stage, good, good)) == 2
        witness = refusal(replay_trace, trace_of(rows, stage, good, good, wide))
        assert words in witness.reason and witness.step == 2
        assert witness.when == f"after box 2 (wires 0, 1, 2) of {stage.name}"


def test_a_box_is_checked_against_the_labels_that_it_has_just_moved():
    stage = Stage("clearing", (3, 2), (0, 1))
    witness = refusal(
        replay_trace,
        trace_of([3, 2], stage, Box(0, (0, 1), ((0, 1), (1, 0), (0, 1)), (2, 3), (1, 0))),
    )
    assert witness[:4] == ("invariant 1", "row 1 has a 1 in column 1, the label of row 0", 1, 1)


def test_a_trace_must_exist_and_end_in_the_identity():
    assert InvariantAuditor().boxes_checked == 0
    assert (
        refusal(replay_trace, Trace(BitMatrix([2, 1]), (), (0, 1))).when
        == "at the end of the trace"
    )
    with pytest.raises(rs.InputError, match="trace=True"):
        replay_trace(None)


BELL = trace_of_layers(Circuit(2, [("h", (0,)), ("cx", (0, 1)), ("cz", (0, 1))]))
H, Z = Gate("h", (0,)), Gate("z", (0,))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tableau": None}, "it needs a tableau on 2 qubits"),
        ({"tableau": Clifford.identity(3)}, "it needs a tableau on 2 qubits"),
        ({"tableau": Clifford.identity(2)}, "the gates so far take X0 to"),
        ({"unmerged": (H,)}, "its gates and the unmerged ones differ"),
        ({"name": "signs"}, "only Pauli gates set signs"),
        ({"name": "cz-basis"}, "missing: CZ(0,1)"),
    ],
)
def test_a_segment_that_is_wrong(changes, words):
    first, last = BELL.segments
    replay_trace(replace(BELL, segments=(first, last._replace(unmerged=(*last.gates, Z)))))
    witness = refusal(replay_trace, replace(BELL, segments=(first, last._replace(**changes))))
    assert words in witness.reason and witness.step == 1


def test_a_cz_basis_is_its_cnots_and_is_checked_up_to_its_limit(monkeypatch):
    first, last = (segment._replace(name="cz-basis" * 9) for segment in BELL.segments)
    witness = refusal(replay_trace, replace(BELL, segments=(last,)))
    assert witness.when == f"in segment 0 ({'cz-basis' * 5})"
    first, last = (segment._replace(name="cz-basis") for segment in (first, last))
    replay_trace(replace(BELL, segments=(first,)))
    monkeypatch.setattr(clifford_trace, "MAX_CZ_BASIS_QUBITS", 2)
    refusal(replay_trace, replace(BELL, segments=(first, last)))
    monkeypatch.setattr(clifford_trace, "MAX_CZ_BASIS_QUBITS", 1)
    replay_trace(replace(BELL, segments=(first, last)))


@pytest.fixture(scope="module")
def phased():
    trace = rs.synthesize(rs.random_clifford(4, 1), "line", "maslov-yang", trace=True).trace
    check_clifford_trace(trace)
    return trace


def test_stages_need_their_phases_and_phases_their_stages(phased):
    for changes in ({"phases": None}, {"stages": ()}, {"stages": phased.stages[::-1]}):
        witness = refusal(check_clifford_trace, replace(phased, **changes))
        assert "clearing and reversal, with their phases" in witness.reason


def test_the_segments_start_with_the_stages(phased):
    padding = Segment("padding", (H, H), tableau=Clifford.identity(4))
    witness = refusal(check_clifford_trace, replace(phased, segments=(padding, *phased.segments)))
    assert "do not start with" in witness.reason


@pytest.mark.parametrize(("i", "j"), [(0, 0), (2, 2), (0, 1), (1, 3)])
def test_the_phases_add_up_to_the_polynomial(phased, i, j):
    true = phased.phases.polynomial
    exponents = [(e + (i == j == q)) % 4 for q, e in enumerate(true.exponents)]
    czs = {(a, b) for b in range(4) for a in range(b) if true.cz_rows[a] >> b & 1}
    wrong = PhasePolynomial.from_gates(exponents, czs ^ {(i, j)} if i < j else czs)
    trace = replace(phased, phases=phased.phases._replace(polynomial=wrong))
    witness = refusal(check_clifford_trace, trace)
    what = f"CZ({i},{j})" if i < j else f"the power of S on qubit {i}"
    assert witness[:4] == ("phase schedule", f"{what} is not as in the polynomial", i, j)


def test_the_reversal_stage_holds_a_cz_basis(phased):
    clearing, (stage, _) = phased.stages
    nothing = phased.phases._replace(polynomial=PhasePolynomial.from_gates([0] * 4, []))
    phases = nothing._replace(schedule=((0,) * 4,) * 4)
    trace = replace(phased, stages=(clearing, (stage, ())), phases=phases)
    assert refusal(check_clifford_trace, trace).invariant == "CZ basis"


def test_the_stages_may_stand_forwards_or_backwards_in_the_circuit():
    for target in (rs.random_clifford(5, 1), random_hadamard_free(5, 1).to_clifford()):
        trace = rs.synthesize(target, "line", "maslov-yang", trace=True).trace
        assert replay_trace(trace) >= 10 and trace.phases


def test_the_phases_are_those_of_as_many_qubits(phased):
    polynomial, schedule = phased.phases
    for phases in (
        Phases(PhasePolynomial.from_gates([0] * 3), schedule),
        Phases(PhasePolynomial((*polynomial.exponents, 1), (*polynomial.cz_rows, 0)), schedule),
        Phases(polynomial, schedule[:3]),
        Phases(polynomial, (*schedule[:3], (0,))),
    ):
        witness = refusal(replay_trace, replace(phased, phases=phases))
        assert witness.reason == "the phases are not those of 4 qubits"


def test_a_box_before_any_stage_is_refused():
    witness = refusal(InvariantAuditor().box, Box(0, (0, 1), (), (1, 2), (0, 1)))
    assert witness.step == 0 and "each existing wire" in witness.reason


def test_a_segment_on_no_qubits_has_no_row_to_compare():
    empty = Segment("layer", (), tableau=Clifford.identity(0))
    assert replay_trace(Trace(BitMatrix(()), (), (), segments=(empty,))) == 0
