import pickle
from random import Random

import numpy as np
import pytest

import refsynth as rs
from refsynth.model.clifford import random_clifford
from refsynth.model.target import as_clifford, require_valid
from refsynth.synth.line import kms
from refsynth.testing import Contract, PortError, check_port
from refsynth.testing.samples import KINDS, in_kind, random_target, sample_targets
from refsynth.testing.search import _idled, complexity, simpler_operators


def reference(case, **options):
    return rs.synthesize(case.target, case.topology, "kms", **options)


def failure(port, contract):
    with pytest.raises(PortError) as caught:
        check_port(port, contract)
    return caught.value


@pytest.mark.parametrize(
    "form",
    [
        lambda result: result,
        lambda result: result.circuit,
        lambda result: result.trace,
        lambda result: result.circuit.gates,
        lambda result: iter(result.circuit.cnots()),
        lambda result: np.array(result.circuit.cnots()),
        lambda result: [["cx", *pair] for pair in result.circuit.cnots()],
    ],
)
def test_every_form_of_answer_is_understood(form):
    contract = Contract("kms", "line", sizes=[0, 1, 2, 5], gate_for_gate=True)
    passed = check_port(lambda case: form(reference(case, trace=True)), contract, examples=2)
    assert passed.sizes == (0, 1, 2, 5)
    assert passed.worst_depths[:2] == (0, 0)


@pytest.mark.parametrize("answer", [None, 7, "cx", [()], [3], [("t", 0)], [(0, 0)], [(0.0, 1.0)]])
def test_nonsense_is_a_verdict(answer):
    assert failure(lambda _: answer, Contract(sizes=[2])).witness.invariant == "protocol"


def test_an_exception_is_a_verdict_that_survives_pickling():
    def port(case):
        yield from reference(case).circuit.cnots()
        if case.n >= 4:
            raise SystemExit("no room")

    error = pickle.loads(pickle.dumps(failure(port, Contract(topology="line"))))
    assert "raised SystemExit: no room" in str(error)
    assert error.case.target == rs.BitMatrix.identity(4)


def test_a_dirty_ancilla_is_shrunk_to_one_qubit():
    def port(case):
        return [*reference(case).circuit.cnots(), *[(0, case.n)] * (case.n > 0)]

    error = failure(port, Contract(ancillas=2))
    assert (error.witness.invariant, error.case.n, error.case.ancillas) == ("clean ancillas", 1, 2)


def test_a_permuted_output_needs_permission():
    def port(case):
        return rs.Circuit(
            case.n, [], [case.matrix.as_permutation().index(k) for k in range(case.n)]
        )

    def port_with_the_right_convention(case):
        return rs.Circuit(case.n, [], case.matrix.as_permutation())

    free = Contract(kind="permutation", sizes=range(6), allow_permutation=True)
    assert max(check_port(port_with_the_right_convention, free).worst_depths) == 0
    assert failure(port, free).case.n == 3
    assert failure(port_with_the_right_convention, Contract(kind="permutation")).case.n == 2


def test_traces_are_held_to_the_invariants(monkeypatch):
    def traced(case):
        recorder = rs.model.TraceRecorder()
        kms.synthesize_kms(case.matrix, observer=recorder)
        return recorder.traces[0]

    assert check_port(traced, Contract("kms", "line", sizes=[0, 1, 2, 6], trace=True)).cases > 20
    monkeypatch.setattr(kms, "CLEARING_BOX", (kms.CLEARING_BOX[0], ((1, 0),)))
    error = failure(traced, Contract(topology="line", trace=True))
    assert (error.witness.invariant, error.witness.step, error.case.n) == ("invariant 1", 0, 2)


def test_a_trace_must_be_there_and_be_the_methods_own():
    contract = Contract("kms", "line", trace=True)
    assert "has none" in str(failure(lambda case: reference(case).circuit, contract))
    layers = failure(lambda c: rs.model.trace.trace_of_layers(reference(c).circuit), contract)
    assert "has the stages layers" in str(layers)

    def unrelated(case):
        result = reference(case, trace=True)
        other = rs.Circuit(case.n, [*result.circuit, *[("cx", (0, 1))] * 2 * (case.n > 1)])
        return rs.Result(other, "kms", None, result.request, trace=result.trace)

    assert "in its trace it is missing" in str(failure(unrelated, contract))


def test_gates_on_disjoint_wires_may_come_in_any_order():
    def by_layers(case):
        return [gate for layer in reference(case).circuit.layers() for gate in reversed(layer)]

    assert check_port(by_layers, Contract("kms", "line", sizes=[8], gate_for_gate=True)).cases > 10


def test_a_fixed_device_fixes_the_size_and_its_parts_are_respected():
    apart = rs.Topology.from_edges([(0, 1), (1, 2), (3, 4)])
    assert check_port(reference, Contract("kms", apart)).sizes == (5,)
    error = failure(lambda _: [], Contract(topology="grid:3x3"))
    assert error.case.n == 9
    assert sum(row.bit_count() for row in error.case.matrix.rows) == 10


def test_a_dense_clifford_is_shrunk_to_its_cause():
    """The port is wrong only if the image of the last Z has an X on qubit 0."""

    def port(case):
        if case.clifford.rows[-1] & 1:
            raise RuntimeError
        return rs.synthesize(case.target, case.topology, "maslov-yang").circuit

    error = failure(port, Contract(kind="clifford", sizes=[12]))
    assert complexity(error.first_case.clifford).cells > 100
    assert complexity(error.case.clifford) == (12, 2, 0)


@pytest.mark.parametrize("kind", KINDS)
def test_making_a_qubit_idle_keeps_an_operator_valid_and_of_its_kind(kind):
    for seed in range(20):
        target = as_clifford(random_target(kind, rs.Topology.full(5), Random(seed)))
        smaller = _idled(target, [seed % 5, (seed + 2) % 5])
        require_valid(smaller)
        assert smaller.image_text(seed % 5) == rs.Clifford.identity(5).image_text(seed % 5)
        assert in_kind(smaller, kind) is not None


def test_every_simpler_operator_is_valid():
    start = random_clifford(6, 1)
    candidates = list(simpler_operators(start, lambda _: True))
    assert {candidate.num_qubits for candidate in candidates} == set(range(7))
    for candidate in candidates:
        require_valid(candidate)


@pytest.mark.parametrize(
    ("kind", "n", "count"),
    [("linear", 2, 6), ("linear", 3, 168), ("permutation", 4, 24), ("clifford", 1, 24)],
)
def test_small_sizes_are_exhausted(kind, n, count):
    assert len(sample_targets(kind, rs.Topology.line(n), 0, Random(0))) == count


def test_a_name_is_no_contract():
    with pytest.raises(rs.InputError, match="give a contract"):
        check_port(reference, "kms")


def test_cases_depend_on_the_seed_alone():
    contract = Contract(sizes=[6])
    assert list(contract.cases(3, 1)) == list(contract.cases(3, 1)) != list(contract.cases(3, 2))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "nope"}, "unknown method"),
        ({"kind": "nope"}, "kind must be"),
        ({"method": "kms", "kind": "clifford"}, "makes CNOT circuits"),
        ({"gate_for_gate": True}, "need a method"),
        ({"method": "kms", "options": {"x": 1}}, "no option"),
        ({"topology": [(0, 1)]}, "its name"),
        ({"sizes": []}, "no size"),
        ({"sizes": [-1]}, "whole number"),
        ({"topology": "grid:2x2", "sizes": [3]}, "only size is 4"),
        ({"topology": "grid:2x2", "ancillas": 5}, "too few qubits"),
        ({"method": "pmh", "topology": "line"}, "all-to-all"),
        ({"method": "kms", "topology": rs.Topology.from_edges([(0, 1), (0, 2), (0, 3)])}, "path"),
    ],
)
def test_a_contract_that_cannot_be_kept_is_refused(arguments, cause):
    with pytest.raises(rs.InputError, match=cause):
        Contract(**arguments)
