"""Windows are only confirmed, whoever finds them; and verdicts agree with Qiskit's matrices."""

import math
import random

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import CouplingMap

import refsynth as rs
from refsynth.check import program_audit
from refsynth.check.angles import angle_of
from refsynth.check.simulation import measured
from refsynth.check.simulation.blocks import as_product, kron
from refsynth.check.simulation.steps import OutOfReachError, in_steps
from refsynth.check.simulation.windows import BACK, FRONT, Remainder, Window
from refsynth.hints import Search
from refsynth.interop.qiskit import audit
from refsynth.model.program.angles import angle_value
from tests.check.helpers import operations, pair, program

CHAIN = ";".join(f"ry(0.{k + 11}) {k}; cx {k} {k + 1}; rx(0.7) {k + 1}" for k in range(23))


@pytest.mark.parametrize("size", [0, 1e-9, 1e-4])
def test_a_product_is_recognised_with_its_order_and_a_true_error(size):
    gates = [random_unitary(2, seed=k).data for k in range(3)]
    cycled = kron(gates).reshape(2, 2, 2, 8).transpose(2, 0, 1, 3).reshape(8, 8)
    matrix = np.diag(np.exp(1j * size * np.array([1, -1, -1, 1] * 2))) @ cycled
    found = as_product(matrix, 1e-3)
    assert found.order == [1, 2, 0] and found.error == pytest.approx(size, rel=0.01, abs=1e-14)
    assert size == 0 or as_product(matrix, size / 2) is None


def test_only_blocks_at_an_end_that_cancel_are_taken():
    rest = Remainder(in_steps(pair(3, "cx 0 1; crz(1) 1 2", "cx 0 1; crz(1.01) 1 2")))
    for window in (Window(FRONT, [1], [1]), Window(BACK, [0], [0]), Window(FRONT, [0, 0], [])):
        with pytest.raises(OutOfReachError, match="does not lie at the end"):
            rest.cancel(window, math.inf)
    assert rest.cancel(Window(FRONT, [0], []), 0.1) is None
    assert rest.cancel(Window(BACK, [1], [1]), 1e-3) is None
    assert rest.cancel(Window(BACK, [1], [1]), 0.1) and rest.error == pytest.approx(
        0.0025, rel=0.01
    )


class Liar(Search):
    def definition(self, operation):
        return []

    blocks_of = definition

    def between(self, part, limit):
        return part.old

    def windows(self, rest, fixed, limit):
        return [Window(FRONT, [k], [k]) for k in range(len(rest.sides[0].blocks))]


@pytest.mark.parametrize("fault", ["ccx 0 1 2", "crz(0.01) 3 4", "if 0:1=0 swap 0 1"])
def test_false_hints_give_no_yes(fault):
    new, old = program(24, f"{CHAIN}; {fault}; {CHAIN}"), program(24, f"{CHAIN}; {CHAIN}")
    with pytest.raises((rs.CheckError, rs.UndecidedError)):
        program_audit.check_equivalent(new, old, hints=Liar(explains=False))


def test_the_errors_of_windows_add_up():
    old = program(24, CHAIN.replace("cx", "crx(1)"))
    new = program(
        24,
        "rz(1) 0; rx(1) 0; rz(1) 0; u3(-1,-1-pi/2,pi/2-1) 0; "
        + CHAIN.replace("cx", "crx(1.00001)"),
    )
    near = rs.audit(new, old, tolerance=1e-3)
    assert near and 23 * 2.5e-6 <= near.fields["distance"] < 3e-4
    assert not rs.audit(new, old, tolerance=2e-5)


def true_distance(new, old, is_measured):
    """Zero if equal; otherwise no more than the distance."""
    quotient = Operator(new).data @ Operator(old).data.conj().T
    wanted = np.diag(quotient.diagonal()) if is_measured else quotient[0, 0] * np.eye(len(quotient))
    return abs(quotient - wanted).max()


@pytest.mark.parametrize("seed", range(40))
def test_verdicts_agree_with_qiskits_matrices(monkeypatch, seed):
    monkeypatch.setattr(measured, "MOST_FOLLOWED", 3 if seed % 3 else 7)
    generator, old, is_measured = random.Random(seed), QuantumCircuit(5), seed % 4 > 0
    names = generator.choice([("cx", "ccx", "t", "swap"), ("cx", "h", "t", "ccx", "cz", "sx")])
    for name in generator.choices(names, k=16):
        getattr(old, name)(
            *generator.sample(range(5), {"ccx": 3, "cx": 2, "cz": 2, "swap": 2}.get(name, 1))
        )
    new = transpile(old, basis_gates=["rz", "sx", "cz"], optimization_level=1)
    extra = QuantumCircuit(5)
    generator.choice([extra.rz, extra.rz, extra.rx])(generator.choice([0, 0.02, 0.02]), seed % 5)
    new.data.insert(
        generator.randrange(len(new)), extra.data[0].replace(qubits=[new.qubits[seed % 5]])
    )
    gap = true_distance(new, old, is_measured)
    for circuit in (new, old) if is_measured else ():
        circuit.measure_all()
    assert audit(new, old).answer == ("yes" if gap < 1e-9 else "no")


def wide(measure):
    generator, source = random.Random(1), QuantumCircuit(24, 24)
    for a, b in (generator.sample(range(24), 2) for _ in range(30)):
        source.unitary(random_unitary(4, seed=a * 24 + b), [a, b])
    source.rz(0.3, range(24))
    source.measure(range(24), range(24)) if measure else None
    device = CouplingMap.from_grid(5, 6)
    return (
        transpile(
            source, None, ["rz", "sx", "x", "cz"], device, optimization_level=2, seed_transpiler=0
        ),
        source,
        device,
    )


@pytest.mark.parametrize("measure", [False, True])
def test_a_fault_in_a_wide_routed_circuit_is_located(measure):
    routed, source, device = wide(measure)
    assert audit(routed, source, device)
    place = [k for k, each in enumerate(routed.data) if each.name == "cz"][60]
    wires = {routed.find_bit(qubit).index for qubit in routed.data[place].qubits}
    del routed.data[place]
    verdict = audit(routed, source)
    assert (
        verdict.answer == "no"
        and wires <= set(verdict.witness.wires)
        and len(verdict.witness.wires) <= 8
    )
    assert verdict.witness.lines[0] <= place <= verdict.witness.lines[-1] + 1


def test_a_difference_that_cannot_be_followed_is_said_to_be_of_the_gates():
    layers = ";".join(
        f"ry(0.{k + 11}) {k}; cx {k} {(k * 5 + 7 * r + 2) % 24}"
        for r in range(12)
        for k in range(24)
        if k != (k * 5 + 7 * r + 2) % 24
    )
    ending = ";".join(f"h {k}; measure {k} -> {k}" for k in range(24))
    new, old = (program(24, f"{fault} {layers}; {ending}") for fault in ("rx(0.1) 3;", ""))
    verdict = rs.audit(new, old)
    assert (verdict.answer, [c.kind for c in verdict.conditions]) == ("no", ["before measurement"])
    with pytest.raises(rs.UndecidedError):
        rs.check.check_equivalent(new, old)


def test_a_phase_before_classical_gates_is_hidden_by_the_measurements():
    adder = ";".join(f"ccx {k} {k + 1} {k + 2}; cx {k + 2} {k}" for k in range(22))
    ending = ";".join(f"measure {k} -> {k}" for k in range(24))
    old = program(24, f"{CHAIN}; {adder}; {ending}")
    assert rs.audit(program(24, f"{CHAIN}; t 2; {adder}; {ending}"), old)
    assert rs.audit(program(24, f"{CHAIN}; rx(0.1) 2; {adder}; {ending}"), old).answer == "no"


def test_rotations_that_were_moved_and_then_given_new_angles_are_retraced():
    gadget = "cx 0 {0}; rz(0.{0}) {0}; cx 0 {0}"
    moved = "cx {0} 0; rz(0.{0}) 0; cx {0} 0"
    start = ";".join(f"ry(0.3) {k}; t {k}; rx(0.4) {k}" for k in range(22))
    old = program(22, ";".join([start, *map(gadget.format, range(1, 22))]))
    new = QuantumCircuit(22)
    for name, qubits, angles, *_ in operations(
        ";".join([start, *map(moved.format, range(21, 0, -1))])
    ):
        getattr(new, name)(*map(float, angles), *qubits)
    new = transpile(new, basis_gates=["u", "cz"], optimization_level=1)
    made = [
        rs.Operation(
            e.name, tuple(new.find_bit(q).index for q in e.qubits), tuple(map(str, e.params))
        )
        for e in new.data
    ]
    assert rs.audit(rs.Program(22, made), old)
    assert not rs.audit(rs.Program(22, [*made, rs.Operation("t", (3,))]), old)


@pytest.mark.parametrize(
    "text", ["-2^2", "2^-1^2", "1.e1/007", "pi/2 - 3*(1+.5)", "ln(sqrt(2))*cos(+1)"]
)
def test_both_readers_of_angles_agree(text):
    assert angle_of(text).constant == pytest.approx(angle_value(text), abs=1e-14)
