"""The circuits of a race so far, and how far the best is from a lower bound."""

from functools import cached_property

from refsynth.bounds import best_bound
from refsynth.driver.method import Outcome, Request
from refsynth.model import Circuit
from refsynth.model.target import is_dense
from refsynth.rewrite.passes.polish import polish
from refsynth.search.effort import CLIFFORDS_POLISHED_UP_TO, LABEL_SEARCH_UP_TO, SHRINKING_WORK

_FEW = 40
"""The windows leave a walk nothing to find among so few gates."""
_SMALL = 16


class Standings:
    """`request` has fixed wires. It is the `whole` request, or that on one seat if it may place."""

    def __init__(self, request: Request, whole: Request) -> None:
        self.request, self.whole = request, whole
        self.outcomes: list[Outcome] = []
        self.proven = 0
        self._polished: set[Circuit] = set()

    def rank(self, outcome: Outcome) -> tuple[int, int, int]:
        return self.request.goal.of(outcome.circuit)

    @property
    def best(self) -> Outcome:
        return min(self.outcomes, key=self.rank)

    @property
    def bound(self) -> int:
        proven = 0 if self.whole.place or self.whole.one_qubit_gates else self.proven
        return max(self._known_bound, proven) if self.best.circuit.depth else 0

    @property
    def is_settled(self) -> bool:
        """Whether the best circuit so far meets a lower bound in the request's metric."""
        if self.request.goal.metric == "depth":
            return self.best.circuit.depth <= self.bound
        excess, size, _ = self.rank(self.best)
        return not excess and (not size or size <= self._known_bound)

    @cached_property
    def is_led_by_search(self) -> bool:
        """Whether the label search is likely to leave the constructions far behind."""
        task = self.request
        is_large = _SMALL < task.n <= min(LABEL_SEARCH_UP_TO[task.effort])
        is_raced = is_large and not task.topology.is_complete
        return is_raced and task.goal.metric == "depth" and is_dense(task.target)

    def may_win(self, outcome: Outcome) -> bool:
        """Whether variants and passes, which gain little on a dense operator, are worth a try."""
        return not self.is_led_by_search or 8 * outcome.circuit.depth <= 9 * self.best.circuit.depth

    @cached_property
    def _known_bound(self) -> int:
        return best_bound(self.whole.problem).value

    def polished(self, outcome: Outcome) -> Outcome:
        """The outcome after the passes, which each circuit goes through once."""
        circuit = outcome.circuit
        if outcome.method == "route" or circuit.size < 2 or circuit in self._polished:
            return outcome
        if not circuit.is_linear and circuit.size > CLIFFORDS_POLISHED_UP_TO[self.request.effort]:
            return outcome
        better = polish(circuit, self.request.topology, self.request.effort, self.request.goal)
        task = self.request
        if task.goal.metric == "size" and circuit.size > _FEW and not task.topology.is_complete:
            from refsynth.rewrite.shrinking.contest import shrink

            work = SHRINKING_WORK[task.effort]
            better = shrink(better, task.topology, task.goal, work, task.seed)
        self._polished.add(better)
        return outcome._replace(circuit=self.request.goal.best([better, circuit]))
