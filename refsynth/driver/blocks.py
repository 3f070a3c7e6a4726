"""Giving the two-qubit blocks of a program their fewest CNOTs, with the check that this needs.

New angles come out of matrices, so no normal form can follow them. The step therefore stands
before and after the rewrites of `optimize`, and is checked on its own.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import combinations

from refsynth.check.blocks import Replacement, block_distance, check_replacements
from refsynth.check.program_form import EXACT
from refsynth.engine.race import once
from refsynth.engine.task import Task
from refsynth.errors import UndecidedError
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import angle_value, eighth_turns
from refsynth.model.program.timing import Metrics, two_qubit_size
from refsynth.rewrite.device_gates import along_edges
from refsynth.rewrite.replacement import renamed
from refsynth.rewrite.rotations.pair_stages import as_terms
from refsynth.rewrite.rotations.strings import is_plain
from refsynth.rewrite.two_qubit_blocks import two_qubit_blocks, with_fewest_cnots

_MOST_ERROR = EXACT / 4
"""For all blocks of one step. Later blocks stay as they are."""


def with_short_blocks(
    program: Program, task: Task[Program], is_on: bool, is_first: bool = False
) -> Program:
    """The checked program, in which no measure of the task's metric has risen, if this step `is_on`.

    If this `is_first`, blocks stay whose rotations the searches can handle. So does a whole circuit
    of Clifford and T gates, which may be meant for a format or a machine that has no others.
    """
    given = task.target.distinct_operations
    if not is_on or not any(_has_any_angle(operation) for operation in given):
        return program
    names = frozenset(operation.name for operation in given)
    blocks = two_qubit_blocks(program.operations, cache(lambda op: is_plain(op) and not op.symbols))

    def shorter(block: list[Operation]) -> list[Operation] | None:
        if (size := two_qubit_size(block)) < (4 if is_first else 2):
            return None
        wires = block[0].qubits
        local = renamed(block, {wire: k for k, wire in enumerate(wires)})
        if is_first and _rotations_commute(local):
            return None
        key = with_fewest_cnots, tuple(local), names
        if (gates := once(key, lambda: with_fewest_cnots(local, size, names))) is None:
            return None
        gates = renamed(gates, wires)
        if "cz" in names and "cx" not in names:
            gates = [part for gate in gates for part in _with_cz(gate)]
        is_edge = task.topology.neighbour_masks[wires[0]] >> wires[1] & 1
        gates = along_edges(gates, task.topology) if is_edge else gates
        return None if task.counts_all_gates and _rises(gates, block, program) else gates

    replacements = _confirmed(blocks, shorter)
    if all(new is old for new, old in replacements):
        return program
    check_replacements(replacements, program.operations)
    operations = [operation for new, _ in replacements for operation in new]
    if task.counts_all_gates and _rises(operations, list(program.operations), program):
        return program
    return replace(program, operations=tuple(operations), first_lines={})


def _confirmed(
    blocks: list[list[Operation]], shorter: Callable[[list[Operation]], list[Operation] | None]
) -> list[Replacement]:
    """Each block with what stands for it: a shorter one if rounding allows, or else itself."""
    replacements: list[Replacement] = []
    error = 0.0
    for block in blocks:
        new = shorter(block) if error < _MOST_ERROR else None
        try:
            distance = 0.0 if new is None else block_distance(new, block)
        except UndecidedError:
            distance = EXACT
        is_taken = new is not None and distance < _MOST_ERROR
        error += distance * is_taken
        replacements.append((new if new is not None and is_taken else block, block))
    return replacements


def _has_any_angle(operation: Operation) -> bool:
    if not (operation.parameters and is_plain(operation)) or operation.symbols:
        return False
    return any(eighth_turns(angle_value(text)) is None for text in operation.parameters)


def _rotations_commute(block: list[Operation]) -> bool:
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
