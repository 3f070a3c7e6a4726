"""Giving the two-qubit blocks of a program their fewest CNOTs, with the check that this needs.

New angles come out of matrices, so no normal form can follow them. The step therefore stands
before and after the rewrites of `optimize`, and is checked on its own.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from refsynth.check.blocks import Replacement, block_distance, check_replacements
from refsynth.check.program_form import EXACT
from refsynth.engine.task import Task
from refsynth.errors import UndecidedError
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import angle_value, eighth_turns
from refsynth.model.program.timing import Metrics, two_qubit_size
from refsynth.rewrite.device_gates import along_edges
from refsynth.rewrite.replacement import renamed
from refsynth.rewrite.rotations.pair_stages import as_terms
from refsynth.rewrite.rotations.strings import is_plain
from refsynth.rewrite.rotations.two_qubit_blocks import (
    phase_over,
    two_qubit_blocks,
    with_fewest_cnots,
)

_MOST_ERROR = EXACT / 8
"""For all blocks of one step. Later blocks stay as they are."""
_LARGEST_ANGLE = 1e3


class _Shorter(NamedTuple):
    """The block is e^(i `phase`) times the gates, to within the `distance`."""

    gates: list[Operation]
    distance: float
    phase: float


def with_short_blocks(
    program: Program, task: Task[Program], is_on: bool, is_first: bool = False
) -> Program:
    """If this step `is_on`, the checked program. No measure of the task's metric rises.

    If this `is_first`, blocks stay whose rotations the searches can handle. So does a whole circuit
    of Clifford and T gates, which may be meant for a format or a machine that has no others.
    """
    given = task.target.distinct_operations
    if not is_on or not any(_has_any_angle(operation) for operation in given):
        return program
    names = frozenset(operation.name for operation in given)
    replacements: list[Replacement] = []
    error = phase = 0.0
    for block in two_qubit_blocks(program.operations, _is_numeric):
        new, wires = block, block[0].qubits
        if len(block) > 1 and error < _MOST_ERROR:
            local = tuple(renamed(block, {wire: k for k, wire in enumerate(wires)}))
            if found := _shorter(local, names, is_first):
                new, error = renamed(found.gates, wires), error + found.distance
                if task.topology.neighbour_masks[wires[0]] >> wires[1] & 1:
                    new = along_edges(new, task.topology)
                if task.counts_all_gates and _rises(new, block, program):
                    new = block
                phase += found.phase * (new is not block)
        replacements.append((new, block))
    if (changed := next((k for k, (a, b) in enumerate(replacements) if a is not b), None)) is None:
        return program
    if task.counts_all_gates:
        # This metric keeps the global phase.
        first, old = replacements[changed]
        replacements[changed] = [*first, *_global_phase(phase, old[0].qubits[0], names)], old
    operations = [operation for new, _ in replacements for operation in new]
    if task.counts_all_gates and _rises(operations, list(program.operations), program):
        return program
    check_replacements(replacements, program.operations)
    return replace(program, operations=tuple(operations), first_lines={})


@lru_cache(maxsize=1 << 14)
def _shorter(
    block: tuple[Operation, ...], names: frozenset[str], is_first: bool
) -> _Shorter | None:
    """For a block on qubits 0 and 1, if there are fewer CNOTs that rounding does not spoil."""
    size = two_qubit_size(block)
    if size < (4 if is_first else 2) or (is_first and _rotations_commute(block)):
        return None
    if (gates := with_fewest_cnots(block, size, names)) is None:
        return None
    if "cz" in names and "cx" not in names:
        gates = [part for gate in gates for part in _with_cz(gate)]
    try:
        distance = block_distance(gates, block)
    except UndecidedError:
        return None
    return _Shorter(gates, distance, phase_over(gates, block)) if distance < _MOST_ERROR else None


@lru_cache(maxsize=1 << 16)
def _is_numeric(operation: Operation) -> bool:
    """Whether it is a gate with a definition, and with angles that a double holds precisely."""
    if not (operation.is_bare and is_plain(operation)) or operation.symbols:
        return False
    return all(abs(angle_value(text)) < _LARGEST_ANGLE for text in operation.parameters)


def _global_phase(angle: float, wire: int, names: frozenset[str]) -> list[Operation]:
    """Two gates whose product is e^(i `angle`)."""
    angle = math.remainder(angle, math.tau)
    if whole := sorted(names & {"u3", "u"}):
        return [Operation(whole[-1], (wire,), ("pi", repr(angle), "pi"))] * 2
    return [Operation(name, (wire,), (repr(k * angle),)) for name, k in (("u1", 2), ("rz", -2))]


def _has_any_angle(operation: Operation) -> bool:
    angles = operation.parameters if _is_numeric(operation) else ()
    return any(eighth_turns(angle_value(text)) is None for text in angles)


def _rotations_commute(block: Sequence[Operation]) -> bool:
    """Whether all do from the first on both qubits to the last, as in a Heisenberg model."""
    terms = as_terms(block, 2)[0]
    joint = [k for k, term in enumerate(terms) if len(term.qubits) == 2] or [0]
    axes = {(term.qubits, term.paulis) for term in terms[joint[0] : joint[-1] + 1]}
    letters = [dict(zip(*axis, strict=True)) for axis in axes]
    return not any(
        sum(b.get(q, p) != p for q, p in a.items()) % 2 for a, b in combinations(letters, 2)
    )


def _with_cz(gate: Operation) -> list[Operation]:
    hadamard = Operation("h", gate.qubits[1:])
    return [hadamard, gate._replace(name="cz"), hadamard] if gate.name == "cx" else [gate]


def _rises(new: list[Operation], old: list[Operation], program: Program) -> bool:
    after, before = (Metrics.of(Program(program.num_qubits, tuple(each))) for each in (new, old))
    return any(a > b for a, b in zip(after._replace(cnots=0), before, strict=True))
