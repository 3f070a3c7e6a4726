"""Operations in simpler ones: a gate's definition, its Clifford gates, Stim in OpenQASM's terms."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from refsynth.model.gate import ONE_QUBIT_GATES, TWO_QUBIT_COST, Gate
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import angle_value, eighth_turns, substituted
from refsynth.model.program.gates import STIM_GATES, definition_text

NO_EFFECT = ("barrier", "QUBIT_COORDS", "SHIFT_COORDS")
"""Instructions that do nothing to the qubits or the results."""

_TO_Z = {"X": ["h"], "Y": ["sx"], "Z": []}
_FROM_Z = {"X": ["h"], "Y": ["sxdg"], "Z": []}
_Z_POWERS: tuple[tuple[str, ...], ...] = ((), ("s",), ("z",), ("sdg",))
_Y_POWERS: tuple[tuple[str, ...], ...] = ((), ("z", "h"), ("y",), ("h", "z"))
_X_POWERS: tuple[tuple[str, ...], ...] = ((), ("sx",), ("x",), ("sxdg",))


@lru_cache(maxsize=1024)
def definition(name: str) -> tuple[Operation, ...] | None:
    """The operations that a standard gate's `definition_text` spells."""
    return None if (text := definition_text(name)) is None else spelt(text)


def spelt(text: str) -> tuple[Operation, ...]:
    """The operations of a text such as "h 1; rz(pi/4) 1; cx 0 1"."""
    found = re.findall(r"(\w+)(?:\((.*?)\))? ([\d ]+)", text)
    return tuple(
        Operation(gate, tuple(map(int, qubits.split())), tuple(filter(None, angles.split(","))))
        for gate, angles, qubits in found
    )


def defining_operations(operation: Operation) -> list[Operation] | None:
    """A standard gate's definition, on its qubits and with its parameters."""
    steps = definition(operation.name)
    if steps is None:
        return None
    values = {f"p{index}": text for index, text in enumerate(operation.parameters)}
    return [
        Operation(
            step.name,
            tuple(operation.qubits[qubit] for qubit in step.qubits),
            tuple(substituted(text, values) for text in step.parameters),
        )
        for step in steps
    ]


def elementary(operation: Operation) -> list[Operation]:
    """A standard gate in cx, h, x, s and u1, up to a global phase. Others stay as they are."""
    name, qubits = operation.name, operation.qubits
    if name in NO_EFFECT:
        return []
    if not operation.is_bare or name in ("cx", "h", "x", "s", "u1"):
        return [operation]
    if name in ("z", "sdg"):
        return [Operation("s", qubits)] * (2 if name == "z" else 3)
    if name == "u3":
        theta, phi, lam = (Operation("u1", qubits, (text,)) for text in operation.parameters)
        s, h = Operation("s", qubits), Operation("h", qubits)
        return [lam, s, s, s, h, theta, h, s, phi]
    steps = defining_operations(operation)
    return [operation] if steps is None else [part for step in steps for part in elementary(step)]


def clifford_gates(operation: Operation) -> list[Gate] | None:
    """The operation in the gates of `Circuit`, up to a global phase, if it is a Clifford gate."""
    name, qubits = operation.name, operation.qubits
    if operation.condition or (operation.targets and not name.startswith("SPP")):
        return None
    if operation.parameters and operation.symbols:
        return None
    if name in TWO_QUBIT_COST or name in ONE_QUBIT_GATES:
        return [Gate(name, qubits)]
    if name in NO_EFFECT:
        return []
    if name in ("SPP", "SPP_DAG"):
        return _pauli_root(operation)
    if name in ("u3", "rx"):
        names = _one_qubit_clifford(*map(angle_value, operation.parameters))
        return None if names is None else [Gate(each, qubits) for each in names]
    if name in ("cu1", "crz") and eighth_turns(angle_value(operation.parameters[0])) == 4:
        turns = eighth_turns(angle_value(operation.parameters[0]) / 2)
        phase = [Gate("sdg" if turns == 2 else "s", qubits[:1])] if name == "crz" else []
        return [Gate("cz", qubits), *phase]
    parts = defining_operations(operation) if len(qubits) <= 2 else None
    gates = None if parts is None else [clifford_gates(part) for part in parts]
    if gates is None or None in gates:
        return None
    return [gate for part in gates for gate in part or ()]


def _one_qubit_clifford(theta: float, *phases: float) -> tuple[str, ...] | None:
    """rx(theta), or u3(theta, phi, lambda) = rz(phi) ry(theta) rz(lambda)."""
    tilt = eighth_turns(theta)
    if tilt is None or tilt % 2:
        return None
    if not phases:
        return _X_POWERS[tilt // 2]
    phi, lam = phases
    if tilt % 4 == 0:
        phi, lam = (phi - lam if tilt else phi + lam), 0.0
    first, last = eighth_turns(lam), eighth_turns(phi)
    if first is None or last is None or first % 2 or last % 2:
        return None
    return _Z_POWERS[first // 2] + _Y_POWERS[tilt // 2] + _Z_POWERS[last // 2]


def _pauli_root(operation: Operation) -> list[Gate]:
    """SPP gives the phase i to the -1 eigenspace of a Pauli product."""
    qubits = operation.qubits
    axes = zip(re.findall("[XYZ]", operation.targets), qubits, strict=True)
    gather = [Gate(name, (qubit,)) for axis, qubit in axes for name in _TO_Z[axis]]
    gather += [Gate("cx", (qubit, qubits[0])) for qubit in qubits[1:]]
    inverted = ("!" in operation.targets) != (operation.name == "SPP_DAG")
    root = Gate("sdg" if inverted else "s", qubits[:1])
    return [*gather, root, *(gate.inverse() for gate in reversed(gather))]


def in_qasm_terms(operation: Operation) -> list[Operation]:
    """One of Stim's gates, measurements or resets as OpenQASM has them. Others stay as they are."""
    name, qubits = operation.name, operation.qubits
    operation = operation._replace(tag="") if operation.tag else operation
    if name in STIM_GATES or name in ("SPP", "SPP_DAG", "QUBIT_COORDS", "SHIFT_COORDS"):
        return [Operation(*gate) for gate in clifford_gates(operation) or ()]
    match = re.fullmatch("(M?)(R?)([XY]?)", {"measure": "M", "reset": "R"}.get(name, name))
    if not match or not (match[1] or match[2]) or operation.parameters or operation.condition:
        return [operation]
    axis, flip = match[3] or "Z", ["x"] * ("!" in operation.targets)
    names = [*_TO_Z[axis], *flip, "measure"] if match[1] else []
    names += [*(["reset"] if match[2] else flip), *_FROM_Z[axis]]
    return [Operation(each, qubits, (), operation.bits * (each == "measure")) for each in names]


def rewritten(program: Program, rule: Callable[[Operation], Sequence[Operation]]) -> Program:
    """The program with each operation replaced by what `rule` makes of it."""
    parts = {operation: rule(operation) for operation in program.distinct_operations}
    if all(len(part) == 1 and part[0] == operation for operation, part in parts.items()):
        return program
    operations = chain.from_iterable(map(parts.__getitem__, program.operations))
    return replace(program, operations=tuple(operations))
