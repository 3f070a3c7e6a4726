"""The entry points for stabilizer states and encoders."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from refsynth.check import audit_circuit
from refsynth.check.encoder import check_encoder
from refsynth.driver.arguments import (
    device_and_rates,
    require_no_machine,
    require_within,
    task_on,
    with_helpers,
    with_machine,
)
from refsynth.driver.placement import require_room
from refsynth.driver.result import CodeResult
from refsynth.engine.race import Budget
from refsynth.engine.task import Task
from refsynth.errors import InputError, counted, refused
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Effort, Observer, Topology
from refsynth.model.code import Code
from refsynth.model.goal import AnyMetric
from refsynth.model.stabilizers import code_of_strings, named_strings, state_made_by, valid_state

if TYPE_CHECKING:
    from refsynth.formats.calibration_file import Backend, CalibrationLike

_FOR_A_CODE = "; for a state of this code, prepare code_of_strings(...).logical_state()"


def prepare(
    state: Code | Clifford | Circuit | Sequence[str],
    topology: Topology | str | Backend | None = None,
    effort: Effort = "default",
    seed: int = 0,
    *,
    metric: AnyMetric = "depth",
    max_depth: int | None = None,
    place: bool = False,
    observer: Observer | None = None,
    timeout: float | None = None,
    faults: int = 0,
    calibration: CalibrationLike | None = None,
    basis: str | Sequence[str] | None = None,
) -> CodeResult:
    """A checked circuit that takes |0...0> to a stabilizer state, signs included.

    `help(refsynth)` explains the common arguments. These are its own, or mean more here:

    - `state`: its stabilizers, as `["XX", "-ZZ"]`; a `Code` without logical qubits; or a `Clifford`
      or a `Circuit` that makes it from all zeros.
    - `place`: qubit k then ends on wire `output_permutation[k]` of the result. The device's other
      wires start and end at zero.
    - `faults`: adds verifying measurements on further wires, and a run is kept if all give 0. The
      result is a `VerifiedResult`, whose circuit is a `Program`.
    """
    circuit = state if isinstance(state, Circuit) else None
    operator = state if isinstance(state, Clifford) else None
    if isinstance(state, Clifford | Circuit):
        state = state_made_by(state)
        if circuit is not None:
            check_encoder(circuit, state)
    elif not isinstance(state, Code):
        if isinstance(state, str | BitMatrix) or not isinstance(state, Sequence):
            given = refused(state, "clifford", "circuit")
            raise InputError(f"a state is a Clifford, a circuit or Pauli strings, not {given}")
        state = valid_state(named_strings(state, "stabilizer"), _FOR_A_CODE)
    elif state.num_logical:
        raise InputError(
            f"the code has {counted(state.num_logical, 'logical qubit')}, so it is no state:"
            " prepare its logical_state(), or encode it"
        )
    device, machine = device_and_rates(topology, calibration)
    task = with_machine(task_on(state, device, effort, seed), metric, max_depth, machine, basis)
    task = replace(task, place=bool(place), given=circuit, given_operator=operator)
    if faults != 0:
        require_no_machine(task)
        from refsynth.driver.verified_states import verified_result

        grows = topology is None or topology == "full"
        return verified_result(with_helpers(task, observer), faults, timeout, grows)
    return _checked_result(with_helpers(task, observer), timeout)


def prepare_state(
    state: Clifford | Circuit | Sequence[str],
    topology: Topology | str | None = None,
    effort: Effort = "default",
    seed: int = 0,
) -> Circuit:
    """The circuit alone that `prepare` gives for `state`.

    The depth is at most 2n - 2 along a Hamiltonian path, and n/2 + O(log^2 n) all-to-all.
    """
    return prepare(state, topology, effort, seed).circuit


def encode(
    stabilizers: Code | Sequence[str],
    logical_x: Sequence[str] | None = None,
    logical_z: Sequence[str] | None = None,
    topology: Topology | str | Backend | None = None,
    effort: Effort = "default",
    seed: int = 0,
    *,
    metric: AnyMetric = "depth",
    max_depth: int | None = None,
    place: bool = False,
    observer: Observer | None = None,
    timeout: float | None = None,
    calibration: CalibrationLike | None = None,
    basis: str | Sequence[str] | None = None,
) -> CodeResult:
    """A checked encoder for a stabilizer code, signs included. It is not fault-tolerant.

    Logical qubit i starts on wire `input_wires[i]` of the result, and all other wires at zero.
    `help(refsynth)` explains the common arguments. These are its own:

    - `stabilizers`: a `Code`, or Pauli strings with qubit 0 first, as `["ZZI", "IZZ"]`.
    - `logical_x`, `logical_z`: one Pauli string of each for every logical qubit. Without them
      refsynth chooses, and the result says which it took.
    """
    code = stabilizers
    if not isinstance(code, Code) or logical_x is not None or logical_z is not None:
        strings = code.texts(code.stabilizers) if isinstance(code, Code) else code
        xs, zs = (() if given is None else given for given in (logical_x, logical_z))
        code = code_of_strings(strings, xs, zs)
    device, machine = device_and_rates(topology, calibration)
    task = with_machine(task_on(code, device, effort, seed), metric, max_depth, machine, basis)
    return _checked_result(with_helpers(replace(task, place=bool(place)), observer), timeout)


def _checked_result(task: Task[Code], timeout: float | None) -> CodeResult:
    """The logical operators are checked as they are reported."""
    from refsynth.driver.encoders import best_encoder, guarantee

    require_room(task.n, task.topology)
    with Budget(timeout) as budget:
        encoder, method, proven, _ = best_encoder(task)
    code = task.code
    if encoder.input_wires and not code.logical_x:
        code = code_of_strings(code.texts(code.stabilizers), encoder.logical_x, encoder.logical_z)
    check_encoder(encoder.circuit, code, encoder.input_wires)
    promised = None if budget.interrupted or task.by_error else guarantee(task)
    audit_circuit(encoder.circuit, None, task.topology, promised)
    require_within(task.goal, encoder.circuit)
    return CodeResult(encoder, method or "identity", task, proven, budget.interrupted)
