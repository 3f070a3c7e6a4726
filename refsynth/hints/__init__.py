"""Searches whose findings check/ confirms. A fault here can lose a verdict, but not falsify one.

windows.py finds what two circuits have in common, retracing.py undoes a compiler's local changes,
and location.py says where two circuits differ; `Search` offers these to the check. wiring.py
guesses where a circuit leaves its outputs.
"""

import time
from collections.abc import Collection, Sequence
from copy import copy
from typing import TYPE_CHECKING, Literal

from refsynth.check import Witness, program_audit
from refsynth.check.pairs import Alignment, Pair
from refsynth.check.program_form import NEGLIGIBLE
from refsynth.errors import require_seconds
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import defining_operations, spelt

if TYPE_CHECKING:
    from refsynth.check.simulation.windows import Remainder, Window

_NARROW = 9
_TOFFOLI = spelt(
    "h 2; cx 1 2; tdg 2; cx 0 2; t 2; cx 1 2; tdg 2; cx 0 2; t 1; t 2; h 2; cx 0 1; t 0; tdg 1;"
    " cx 0 1"
)
"""The circuit of the textbooks, which compilers use. With it, their blocks are the target's."""


class TimeIsUp(BaseException):
    """The audit's time-out. It is no `UndecidedError`, after which other ways would be tried."""


class Search(program_audit.Hints):
    """All the hints that there are. Unless it `explains`, a no does not say where."""

    def __init__(self, timeout: float | None = None, explains: bool = True) -> None:
        self.deadline, self.explains = time.monotonic() + require_seconds(timeout), explains

    def silent(self) -> "Search":
        """The same search for a question whose no is not passed on."""
        other = copy(self)
        other.explains = False
        return other

    def definition(self, operation: Operation) -> Sequence[Operation] | None:
        """CNOTs, CZs and one-qubit gates."""
        if len(operation.qubits) < 2 or operation.name in ("cx", "cz"):
            return None
        parts = defining_operations(operation)
        return parts and [each for part in parts for each in self.definition(part) or [part]]

    def blocks_of(self, operation: Operation) -> Sequence[Operation] | None:
        """Gates on two qubits or fewer, as other compilers would choose them."""
        if operation.name == "ccx":
            return [part.on(tuple(operation.qubits[q] for q in part.qubits)) for part in _TOFFOLI]
        parts = defining_operations(operation) if len(operation.qubits) > 2 else None
        return parts and [each for part in parts for each in self.blocks_of(part) or [part]]

    def windows(
        self, rest: "Remainder", fixed: Collection[int], limit: float
    ) -> Sequence["Window"]:
        """From both ends, the narrowest and the most exact first."""
        from refsynth.hints.windows import WindowSearch

        return WindowSearch(rest, fixed, limit, self.poll).run()

    def between(self, part: Pair[Operation], limit: float) -> Sequence[Operation] | None:
        """The circuit with the target's rotations, if it is too wide to be quickly simulated."""
        from refsynth.check.simulation.steps import in_steps
        from refsynth.hints.retracing import retraced

        if len(part.match) <= _NARROW:
            return None
        steps = in_steps(Pair(part.new, [], part.match), program_audit.in_blocks(self)).new
        slacks = dict.fromkeys((NEGLIGIBLE, max(min(limit / 20, 0.01), NEGLIGIBLE)))
        return next(filter(None, (retraced(part, steps, s, self.poll) for s in slacks)), None)

    def explained(
        self, witness: Witness, claim: Alignment, part: Pair[Operation], rest: "Remainder | None"
    ) -> Witness:
        """With the operations and wires that no window cancels, and an input that shows it."""
        from refsynth.hints.location import explained

        return explained(witness, claim, part, rest, self) if self.explains else witness

    def poll(self) -> None:
        """Raise `TimeIsUp` once the time-out has passed."""
        if time.monotonic() >= self.deadline:
            raise TimeIsUp


def check_equivalent(
    new: Program,
    old: Program,
    zero_wires: Sequence[int] = (),
    *,
    simulate: bool = True,
    tolerance: float | None = None,
) -> Literal["normal form", "simulation"]:
    """`new` does what `old` does, up to a global phase, on inputs that are zero on `zero_wires`.

    If it may `simulate`, it confirms gates that were rebuilt with other angles, at any width.
    """
    return program_audit.check_equivalent(
        new,
        old,
        zero_wires,
        simulate=simulate,
        tolerance=tolerance,
        hints=Search(explains=simulate),
    )
