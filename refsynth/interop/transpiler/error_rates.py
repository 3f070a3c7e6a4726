"""The error rates of a Qiskit backend or `Target`, and the estimate for a `QuantumCircuit`."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import warnings
from dataclasses import replace
from functools import lru_cache

from qiskit.circuit import QuantumCircuit
from qiskit.transpiler import Target

from refsynth.driver.machine import estimate as estimate_program
from refsynth.errors import InputError, shown
from refsynth.formats.calibration_file import (
    CalibrationLike,
    as_calibration,
    calibration_of_target,
)
from refsynth.interop.transpiler.reading import Reading
from refsynth.model.calibration import Calibration, Estimate
from refsynth.model.program import Operation, Program
from refsynth.rewrite.routing.blocks import as_if_joined

_IDLE_SHARE = 0.1
"""How much of the decay of waiting qubits the stages count. It is the less certain part of the
estimate: a qubit in a basis state does not dephase, and a later stage may decouple it."""


def calibration_from_qiskit(backend: CalibrationLike) -> Calibration:
    """The rates, durations and gates of a backend or a `Target`."""
    return as_calibration(backend)


def rates_for_stages(target: Target | None) -> Calibration | None:
    """The calibration that the stages rank by, or None if no two-qubit gate has an error rate."""
    if target is None or not target.num_qubits or target.build_coupling_map() is None:
        return None
    try:
        return _for_stages(_Snapshot(target))
    except InputError as error:
        warnings.warn(f"refsynth leaves out the Target's error rates: {error}", stacklevel=2)
        return None


class _Snapshot:
    """A `Target`, which equals another if both state the same now. Each stage reads it."""

    def __init__(self, target: Target) -> None:
        self.target = target
        decays = [
            (getattr(q, "t1", None), getattr(q, "t2", None)) for q in target.qubit_properties or ()
        ]
        widths = [
            getattr(target.operation_from_name(name), "num_qubits", 0) in (1, 2) for name in target
        ]
        rates = [
            (name, wires, stated and stated.error, stated and stated.duration)
            for name in target
            for wires, stated in target[name].items()
        ]
        self.stated = target.num_qubits, *decays, *widths, *rates

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Snapshot) and self.stated == other.stated

    def __hash__(self) -> int:
        return len(self.stated)


@lru_cache(maxsize=4)
def _for_stages(snapshot: _Snapshot) -> Calibration | None:
    calibration = calibration_of_target(snapshot.target)
    if not any(calibration.edge_costs.values()):
        return None
    slower = [q._replace(t1=q.t1 / _IDLE_SHARE, t2=q.t2 / _IDLE_SHARE) for q in calibration.qubits]
    # The stages turn a gate away from a dead direction, so the other one keeps its edge alive.
    on = calibration.coupler_on
    couplers = [
        c for c in calibration.couplers if c.error < 1 or on[c.target, c.control].error == 1
    ]
    return replace(calibration, qubits=tuple(slower), couplers=tuple(couplers))


def estimate(circuit: QuantumCircuit, backend: CalibrationLike) -> Estimate:
    """The expected errors and the `success` of a circuit on physical qubits.

    Delays, blocks of control flow and instructions without a definition count for nothing.
    """
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"this takes Qiskit's QuantumCircuit, not {shown(type(circuit), 80)}")
    machine = as_calibration(backend)
    reading = Reading(circuit, {"ecr", "u"}.intersection(machine.basis))

    def own(operation: Operation) -> Operation:
        """The reading keeps the machine's gates as they are, but under a tag."""
        name = operation.tag and reading.kept[int(operation.tag)].name
        if name in ("ecr", "u"):
            angles = reading.kept[int(operation.tag)].params
            texts = ("angle" if hasattr(a, "parameters") else repr(float(a)) for a in angles)
            return Operation(name, operation.qubits, tuple(texts))
        return operation

    operations = tuple(map(own, (*reading.operations, *reading.tail)))
    return estimate_program(Program(circuit.num_qubits, operations), machine)


def expected_errors(circuit: QuantumCircuit, machine: Calibration) -> float:
    """Those that it will have once its one-qubit gates and its two-qubit blocks are merged."""
    reading = Reading(circuit)
    operations = as_if_joined([*reading.operations, *reading.tail])
    return sum(estimate_program(Program(machine.num_qubits, (*operations, _NOT_NATIVE)), machine))


_NOT_NATIVE = Operation("id", (0,))
"""No machine's basis has this gate, so a circuit with it is rewritten before it is counted."""
