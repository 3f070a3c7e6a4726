"""The check of a circuit against a declared product of Pauli rotations, at any size.

The product is written out from its definition, one ladder of CNOTs a term. The normal form then
compares the two circuits, so rotations may only have passed those that they commute with.
"""

import math
from collections.abc import Iterator

from refsynth.check.program_audit import check_equivalent
from refsynth.check.witness import CheckError, Witness
from refsynth.model.hamiltonian import ProductFormula
from refsynth.model.program import Operation, Program

_TO_Z = {"X": ("h",), "Y": ("sdg", "h"), "Z": ()}
_FROM_Z = {"X": ("h",), "Y": ("h", "s"), "Z": ()}


def check_evolution(circuit: Program, formula: ProductFormula) -> None:
    """The circuit applies exactly this product, up to a global phase, by its declared layouts.

    It says nothing of how near the product is to the evolution itself. Raises `CheckError`, or
    `UndecidedError` if the rotations do not match: no state is simulated to tell them apart.
    """
    hamiltonian, order, time, steps, trotter_order = formula
    if sorted(order) != list(range(len(hamiltonian.terms))):
        raise CheckError(Witness("function", "the order does not name each term exactly once"))
    rotations = {}
    for index, (coefficient, letters) in enumerate(hamiltonian.terms):
        # exp(-i t c P) is a rotation by 2 t c.
        rate = 2 * coefficient / (steps * trotter_order)
        if isinstance(time, str):
            angle = f"{rate!r}*{time}"
        else:
            angle = repr(math.atan2(math.sin(rate * time), math.cos(rate * time)))
        rotations[index] = list(_rotation(letters, angle))
    sequence = {1: order, 2: (*order, *reversed(order))}[trotter_order]
    step = tuple(gate for index in sequence for gate in rotations[index])
    check_equivalent(circuit, Program(hamiltonian.num_qubits, step * steps), simulate=False)


def _rotation(letters: str, angle: str) -> Iterator[Operation]:
    if support := [qubit for qubit, letter in enumerate(letters) if letter != "I"]:
        ladder = [Operation("cx", (qubit, support[0])) for qubit in support[1:]]
        yield from (Operation(name, (q,)) for q in support for name in _TO_Z[letters[q]])
        yield from (*ladder, Operation("rz", (support[0],), (angle,)), *ladder)
        yield from (Operation(name, (q,)) for q in support for name in _FROM_Z[letters[q]])
