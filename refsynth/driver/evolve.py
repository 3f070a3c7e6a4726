"""The entry point for time evolution: a Hamiltonian in, a checked product formula out.

One step is searched for with a symbol for each angle, so the gates do not depend on the
coefficients, and the order of the terms can be read off the circuit whatever has rewritten it.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import TypeAlias

from refsynth.check.evolution import check_evolution
from refsynth.check.program_audit import check_program_connectivity
from refsynth.check.program_form import NEGLIGIBLE
from refsynth.driver.arguments import with_helpers
from refsynth.driver.evolution_steps import best_step, repeated
from refsynth.driver.optimize import program_task
from refsynth.driver.result import Optimization
from refsynth.engine.narrower import narrower_tasks, race_tasks
from refsynth.engine.race import Budget
from refsynth.engine.task import Outcome, Task
from refsynth.errors import InputError, shown
from refsynth.formats.hamiltonian_file import format_evolution, formula_fields, read_hamiltonian
from refsynth.model import Effort, Observer, Topology
from refsynth.model.hamiltonian import Hamiltonian, ProductFormula
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import split_angle, symbols_in
from refsynth.model.program.lowering import rewritten
from refsynth.model.program.timing import Metrics, ProgramMetric, two_qubit_depth, two_qubit_size
from refsynth.rewrite.rotations.pair_networks import rotation_gates
from refsynth.rewrite.rotations.pair_stages import Term

Terms: TypeAlias = Iterable[tuple[complex, str] | tuple[str, complex]]

_MOST_ROTATIONS = 1_000_000
"""Over all steps."""


@dataclass(frozen=True)
class Evolution(Optimization):
    """What `evolve` returns. `before` is the cost of the product written term by term."""

    formula: ProductFormula = field(kw_only=True, repr=False)
    """The product that the circuit was checked against."""

    @property
    def order(self) -> tuple[int, ...]:
        """The order in which a step applies the terms, as indices into those that were given."""
        return self.formula.order

    def to_qasm(self, version: int = 2) -> str:
        """An OpenQASM file that declares the formula. A symbol for the time needs version 3."""
        return format_evolution(self.circuit, self.formula, ".qasm3" if version == 3 else ".qasm")

    def to_json(self) -> dict[str, object]:
        """The fields that `refsynth evolve --json` prints."""
        return super().to_json() | formula_fields(self.formula)


def evolve(
    hamiltonian: Hamiltonian | Terms | str | os.PathLike[str],
    topology: Topology | str | None = None,
    effort: Effort = "default",
    seed: int = 0,
    allow_permutation: bool = False,
    *,
    time: float | str = 1.0,
    steps: int = 1,
    trotter_order: int = 1,
    reorder: bool = False,
    place: bool = False,
    metric: ProgramMetric = "two-qubit-depth",
    observer: Observer | None = None,
    timeout: float | None = None,
) -> Evolution:
    """A circuit on the device for a product formula of exp(-iTH), up to a global phase.

    The circuit is checked against that product, not against the exponential. `help(refsynth)`
    explains the common arguments. These are its own:

    - `hamiltonian`: H, as a `Hamiltonian`, a file, Qiskit's `SparsePauliOp`, or pairs such as
      (0.25, "XZIY") with qubit 0 first.
    - `time`: T, as a number or as the name of a symbol.
    - `steps`: the number of equal Trotter steps.
    - `trotter_order`: 1 applies each term once in a step. 2 applies them for half the time, and
      then again in the opposite order.
    - `reorder`: lets refsynth choose the order of the terms, which changes the Trotter error. The
      result's `order` says which it chose.
    """
    given = _as_hamiltonian(hamiltonian)
    formula = ProductFormula(given, tuple(range(len(given.terms))), time, steps, trotter_order)
    formula, n = _validated(formula), given.num_qubits
    metric = "two-qubit-depth" if metric == "depth" else metric
    task = with_helpers(program_task(Program(n), topology, metric, effort, seed), observer)
    task = replace(task, allow_permutation=bool(allow_permutation), place=bool(place))
    tasks = [
        replace(each, options={"reorder": is_free})
        for is_free in range(bool(reorder), -1, -1)
        for each in narrower_tasks(task)
    ]
    orders: dict[Program, tuple[int, ...]] = {}

    def solve(own: Task[Program]) -> Outcome[Program]:
        is_free = bool(own.options["reorder"])
        groups = _groups(formula, is_free)
        # A step of the second order undoes its own permutation. Others cannot hand one on.
        may_permute = trotter_order == 2 or (own.allow_permutation and steps == 1)
        terms = _terms(given, groups)
        step, method, *_ = best_step(terms, replace(own, allow_permutation=may_permute), is_free)
        circuit = _with_angles(repeated(step, formula, own), formula, groups)
        orders[circuit] = _order_in(step, groups, formula) if is_free else formula.order
        return Outcome(circuit, method)

    def rank(circuit: Program) -> tuple[int, int, int]:
        return task.goal.rank(two_qubit_depth(circuit), two_qubit_size(circuit))

    with Budget(timeout) as budget:
        circuit, method, *_ = race_tasks(tasks, solve, rank, lambda _: 0)
    plain = _term_by_term(formula)
    formula = formula._replace(order=orders[circuit])
    if place and circuit.input_layout is None:
        ends, width = circuit.output_wires()[:n], task.topology.num_qubits
        circuit = Program(width, circuit.operations, ends, input_layout=tuple(range(n)))
    check_evolution(circuit, formula)
    check_program_connectivity(circuit, task.topology)
    figures = Metrics.of(plain), Metrics.of(circuit), budget.interrupted, metric
    sizes = two_qubit_size(plain), two_qubit_size(circuit)
    return Evolution(circuit, *figures, *sizes, method or "terms", formula=formula)


def _as_hamiltonian(given: object) -> Hamiltonian:
    if isinstance(given, Hamiltonian):
        return given
    if isinstance(given, str | os.PathLike):
        return read_hamiltonian(given)
    if hasattr(given, "paulis") and hasattr(given, "to_list"):
        # Qiskit's labels have qubit 0 last.
        return Hamiltonian((value, label[::-1]) for label, value in given.to_list())
    if not isinstance(given, Iterable):
        raise InputError(f"evolve takes a file, a SparsePauliOp or terms, not {shown(given)}")
    return Hamiltonian(given)


def _validated(formula: ProductFormula) -> ProductFormula:
    hamiltonian, order, time, steps, trotter_order = formula
    if isinstance(time, str):
        is_valid = time.isidentifier() and symbols_in(time) == (time,)
    else:
        largest = max(abs(coefficient) for coefficient, _ in hamiltonian.terms)
        is_valid = isinstance(time, Real) and math.isfinite(2 * largest * time)
    if not is_valid:
        raise InputError(f"the time must be a symbol or give finite angles, not {shown(time)}")
    if isinstance(steps, bool) or not hasattr(steps, "__index__") or steps < 1:
        raise InputError(f"steps must be a whole number, 1 or more, not {shown(steps)}")
    if isinstance(trotter_order, bool) or trotter_order not in (1, 2):
        raise InputError(f"the Trotter order must be 1 or 2, not {shown(trotter_order)}")
    if len(order) * steps * trotter_order > _MOST_ROTATIONS:
        raise InputError(
            f"{steps:,} steps have more than the limit of {_MOST_ROTATIONS:,} rotations"
        )
    time = time if isinstance(time, str) else float(time)
    return ProductFormula(hamiltonian, order, time, int(steps), int(trotter_order))


def _angles(formula: ProductFormula) -> list[float]:
    """Of each term, each time that it is applied. If the time is a symbol, they are its factors."""
    hamiltonian, _, time, steps, trotter_order = formula
    rates = [2 * coefficient / (steps * trotter_order) for coefficient, _ in hamiltonian.terms]
    if isinstance(time, str):
        return rates
    angles = (rate * time for rate in rates)
    return [a if abs(a) < math.pi else math.atan2(math.sin(a), math.cos(a)) for a in angles]


def _groups(formula: ProductFormula, is_free: bool) -> list[list[int]]:
    """For each rotation of a step, its terms: equal strings if the order is free, or else one."""
    groups: dict[object, list[int]] = {}
    least = 0 if isinstance(formula.time, str) else NEGLIGIBLE
    for index, angle in enumerate(_angles(formula)):
        letters = formula.hamiltonian.terms[index][1]
        if letters.strip("I") and angle and abs(angle) >= least:
            groups.setdefault(letters if is_free else index, []).append(index)
    return list(groups.values())


def _terms(hamiltonian: Hamiltonian, groups: Sequence[Sequence[int]]) -> tuple[Term, ...]:
    """Rotation k has the symbol t<k> for its angle."""
    terms = []
    for number, (index, *_) in enumerate(groups):
        letters = hamiltonian.terms[index][1]
        qubits = tuple(qubit for qubit, letter in enumerate(letters) if letter != "I")
        paulis = tuple("IXZY".index(letters[qubit]) for qubit in qubits)
        terms.append(Term(qubits, paulis, Operation("rz", (0,), (f"t{number}",))))
    return tuple(terms)


def _order_in(
    step: Program, groups: Sequence[Sequence[int]], formula: ProductFormula
) -> tuple[int, ...]:
    """The terms in the order of their rotations, and then those that need none."""
    applied = [index for op in step for name in op.symbols for index in groups[int(name[1:])]]
    return tuple(dict.fromkeys([*applied, *formula.order]))


def _with_angles(
    circuit: Program, formula: ProductFormula, groups: Sequence[Sequence[int]]
) -> Program:
    angles, time = _angles(formula), formula.time

    def parts(text: str) -> Iterator[tuple[int, float]]:
        for name, multiple in split_angle(text).terms:
            yield from ((int(multiple), angles[index]) for index in groups[int(str(name)[1:])])

    def bound(operation: Operation) -> list[Operation]:
        if not operation.symbols:
            return [operation]
        found = sorted(parts(operation.parameters[0]))
        if isinstance(time, str):
            # The check adds multiples of a symbol exactly, so no sum is rounded here.
            factors = (
                repr(k * a) if abs(k) == 1 else f"{k * abs(a) / a:.0f}*{abs(a)!r}" for k, a in found
            )
            text = "+".join(f"{factor}*{time}" for factor in factors).replace("+-", "-")
        else:
            text = repr(math.fsum(k * angle for k, angle in found))
        return [operation._replace(parameters=(text,))]

    return rewritten(circuit, bound)


def _term_by_term(formula: ProductFormula) -> Program:
    """Without its angles, to compare the costs with."""
    hamiltonian = formula.hamiltonian
    gates = [rotation_gates(term) for term in _terms(hamiltonian, _groups(formula, False))]
    step = tuple(
        gate for part in gates + gates[::-1] * (formula.trotter_order - 1) for gate in part
    )
    return Program(hamiltonian.num_qubits, step * formula.steps)
