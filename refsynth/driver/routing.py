"""Which circuits are routed for a task: the one that came in, and our best all-to-all ones."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from refsynth.bounds.cut_rank import crossings
from refsynth.device.placement import is_local, snug_order
from refsynth.driver.placement import applies, circuit_by
from refsynth.driver.registry import method_named
from refsynth.engine import effort as budgets
from refsynth.engine.race import once
from refsynth.engine.task import Outcome, Task
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import lowest_bit
from refsynth.model import Circuit, Effort, Observer, Topology
from refsynth.model.target import interaction_rows
from refsynth.search.shortcuts import has_low_weight

_LONGEST_SOURCE = Fraction(4, 3)
"""Of the gates of an earlier source: a longer one is not routed (benchmarks/routing.py)."""


class Routing:
    """First each source `quickly`, and then the best of them `in_full`, once.

    It does nothing unless `wanted`, and leaves out what can hardly win unless `forced`.
    """

    def __init__(self, task: Task, wanted: bool = True, forced: bool = False) -> None:
        self.task, self.wanted, self.forced = task, wanted, forced
        self.sources: list[tuple[tuple[int, ...], Circuit]] = []
        """Each circuit that was routed, after the rank of what came of it."""
        self.is_finished = False

    def is_within(self, cost: Fraction) -> bool:
        """Whether some routing so far costs no more than this, in the task's metric."""
        return any(rank[:2] <= (0, cost) for rank, _ in self.sources)

    def quickly(self) -> Iterator[Outcome]:
        """One quick routing of each source that is new, and not much longer than an earlier one."""
        for source in self._sources():
            earlier = [known for _, known in self.sources]
            if all(source != old and source.size <= old.size * _LONGEST_SOURCE for old in earlier):
                yield self._route(source, "fast", 0)

    def in_full(self, share: int = 1) -> Iterator[Outcome]:
        """The sources whose quick routings were best, with 1 / `share` of the effort's work."""
        effort, observer = self.task.effort, self.task.observer or Observer()
        ranked = [] if self.is_finished else sorted(self.sources, key=lambda entry: entry[0])
        leaders, self.is_finished = ranked[: budgets.SOURCES_ROUTED[effort]], True
        for done, (_, source) in enumerate(leaders):
            observer.progress("routing", done, len(leaders))
            work = budgets.ROUTING_WORK[effort] // (share * len(leaders))
            yield self._route(source, effort, work)
            observer.progress("routing", done + 1, len(leaders))

    def _route(self, source: Circuit, effort: Effort, work: int) -> Outcome:
        from refsynth.rewrite.routing.circuits import route
        from refsynth.rewrite.routing.planner import Ends

        task = self.task
        ends = Ends(
            "free" if task.place else "fixed", "free" if task.allow_permutation else "start"
        )
        arguments = source, task.topology, ends, task.goal, effort, task.seed
        circuit = once((route, *arguments, work), lambda: route(*arguments, work=work))
        self.sources.append((task.goal.of(circuit), source))
        return Outcome(circuit, "route")

    def _sources(self) -> Iterator[Circuit]:
        task, given = self.task, self.task.given
        n, effort = task.n, task.effort
        suits = not task.topology.is_complete and 1 < n <= budgets.ROUTED_UP_TO[effort]
        if not (self.forced or (self.wanted and suits)):
            return
        # A random operator takes about n^2 / 2 gates, so a longer circuit has no structure to keep.
        is_short = given is not None and given.size <= n * n // 2 + 8
        if given and (given.is_linear or task.takes_cliffords) and (self.forced or is_short):
            yield given
        if self.forced or n <= budgets.ROUTED_IF_DENSE_UP_TO[effort] or has_low_weight(task.target):
            full = Task(task.target, Topology.full(n), "fast", allow_permutation=True)
            has_search = applies(method_named("size-search"), full)
            # A circuit that came in is hard to beat by much, so ours get little work.
            works = budgets.SOURCE_WORK["fast" if self.sources and effort != "best" else effort]
            for turn, work in enumerate(works if has_search else ()):
                tuned = replace(full, seed=task.seed + turn, options={"work": work})
                yield circuit_by("size-search", tuned)
            if not has_search or (effort != "fast" and isinstance(task.target, BitMatrix)):
                level: Effort = "default" if effort == "best" else "fast"
                yield circuit_by("auto", replace(full, effort=level, seed=task.seed))


def dense_forecast(task: Task, whole: Task) -> int:
    """About the depth, or size, that a routing has to beat: that of the dense methods.

    They work along a path. There the cut ranks give a lower bound, and the longest way that a value
    has to go adds to it. There is no telling, so this is 0, if the `whole` task's operator is
    local on a wider device: it may then be very shallow there.
    """
    if whole.topology.kind != "line" and is_local(interaction_rows(whole.target), whole.topology):
        return 0
    target = task.target.restricted(snug_order(task.topology))
    counts, rows = crossings(target), enumerate(interaction_rows(target))
    reach = max(max(row.bit_length() - 1 - wire, wire - lowest_bit(row)) for wire, row in rows)
    return 2 * sum(counts) if task.goal.metric == "size" else 2 * max(counts) + reach
