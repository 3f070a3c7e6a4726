"""The inverse, transpose and mirror of a target. A circuit for any of them gives one for it."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

from refsynth.driver.placement import applies, run_method
from refsynth.driver.registry import method_named
from refsynth.engine.effort import VARIANT_QUBITS
from refsynth.engine.task import Outcome, Task
from refsynth.errors import NotConvergedError
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Topology


class Variant(NamedTuple):
    """Three changes that commute, each its own inverse."""

    inverted: bool = False
    dual: bool = False
    """The inverse transpose, whose circuit has every control and target exchanged."""
    mirrored: bool = False

    def of(self, task: Task) -> Task:
        """The task for the changed target."""
        if not any(self):
            return task
        target = task.target.inverse() if self.inverted != self.dual else task.target
        if self.dual and isinstance(target, BitMatrix):
            target = target.transpose()
        if self.mirrored:
            target = target.restricted(range(task.n - 1, -1, -1))
        # Inverting a circuit with permuted outputs renames its wires, which few devices allow.
        permute = task.allow_permutation and task.topology.is_complete
        return replace(task, target=target, allow_permutation=permute, given=None)

    def undo(self, circuit: Circuit) -> Circuit:
        """The circuit for the original target."""
        n = circuit.num_qubits
        if self.mirrored:
            circuit = circuit.on_wires(range(n - 1, -1, -1), n)
        if self.dual:
            exchanged = ((target, control) for control, target in circuit.cnots())
            circuit = Circuit.from_cnots(n, exchanged, circuit.output_permutation)
        return circuit.inverse() if self.inverted else circuit


def variants_of(task: Task) -> list[Variant]:
    """The variants other than the target itself that the effort allows at this size."""
    duals = (False, True) if isinstance(task.target, BitMatrix) else (False,)
    mirrors = (False, True) if _is_symmetric(task.topology) else (False,)
    every = [Variant(i, d, m) for m, d, i in product(mirrors, duals, (False, True))]
    room = VARIANT_QUBITS[task.effort] // max(task.n, 1)
    return every[1:room]


def attempt(job: tuple[str, Variant, Task]) -> Outcome | None:
    """The named method on a variant of the task, or None if it cannot finish there."""
    name, variant, task = job
    method, changed = method_named(name), variant.of(task)
    if any(variant) and not applies(method, changed):
        return None
    try:
        outcome = run_method(method, changed)
    except NotConvergedError:
        return None
    return outcome._replace(circuit=variant.undo(outcome.circuit))


def _is_symmetric(topology: Topology) -> bool:
    last = topology.num_qubits - 1
    if topology.kind == "graph":
        return all(topology.allows(last - a, last - b) for a, b in topology.arcs)
    return topology.num_qubits % topology.width == 0
