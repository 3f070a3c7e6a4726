"""`mapped` for the fewest expected errors: placing and routing for a compiler with a calibration.

Each form of the circuit is routed on the most promising region, and the best form on some others.
Every routing is judged where it fits the machine best. The leaders are then resynthesised.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from refsynth.device.relocation import (
    best_line,
    good_regions,
    restricted,
    without_poor_couplers,
)
from refsynth.driver.machine import best_names, usage_of
from refsynth.driver.mapping import AFTER_ROUTING, forms_to_route, prices_of
from refsynth.driver.rewrites import thinned
from refsynth.engine.effort import REGIONS_ROUTED, RELOCATION_WIDTH, ROUTING_WORK
from refsynth.engine.race import Race
from refsynth.engine.task import Task
from refsynth.model import Topology
from refsynth.model.calibration import Calibration
from refsynth.model.goal import Goal
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import ProgramMetric
from refsynth.rewrite.device_gates import needs_edges
from refsynth.rewrite.replacement import Draft, Rules, renamed
from refsynth.rewrite.routing.blocks import as_if_joined
from refsynth.rewrite.routing.programs import Routed, unitary_routings, without_swaps

# These numbers were chosen by trial on three of IBM's machines; see benchmarks/error_rates.py.
_ROUTING_SHARE, _POLISHING_SHARE = 6, 4
"""Each routing, and each last resynthesis, gets 1 / so much of the effort's work."""
_PLANS_JUDGED, _LEADERS = 2, 3
_NARROW_SHARE = 4
"""The beam that moves a mere entrant has 1 / so much of the width."""


class _Entry(NamedTuple):
    """A routing of the `form`, and its expected errors."""

    errors: int
    routed: Routed
    form: Draft


class ErrorMapper:
    """The measurements of `tail` follow the task's circuit. With no `starts`, it is placed."""

    def __init__(
        self,
        task: Task[Program],
        machine: Calibration,
        starts: Sequence[int] | None,
        tail: Sequence[Operation],
    ) -> None:
        device = machine.working_part(task.topology).two_way()
        self.task = task = replace(task, topology=device, calibration=machine)
        self.machine, self.starts = machine, starts
        self.tail = [operation for operation in tail if operation.name == "measure"]
        self.turns = count()
        self.good = without_poor_couplers(machine, task.topology)
        self.race: Race[_Entry] = Race(lambda entry: (entry.errors,), keep=_LEADERS)

    def run(self, resynthesise: bool) -> Routed | None:
        """The best routing, if there is any."""
        given = Draft(*without_swaps(self.task.target))
        with self.race:
            self._route(given, self.task.topology)
            if not self.race.leaders:
                return None
            (first, *others), rings = self._graphs(given)
            for ring in rings:
                self._route(given, ring)
            for form in [given, *(forms_to_route(given, self.task) if resynthesise else ())]:
                self._route(form, first)
            for graph in others:
                self._route(self.race.best.form, graph)
            for _ in range(REGIONS_ROUTED[self.task.effort]):
                self._route(self.race.best.form, self._around(self.race.best.routed))
            if resynthesise:
                for entry in self.race.leaders:
                    self._rebuild(entry, "size", AFTER_ROUTING)
                self._rebuild(self.race.best, "two-qubit-depth", _POLISHING_SHARE)
                self._rebuild(self.race.best, "size", _POLISHING_SHARE)
            for _, routed, form in self.race.leaders:
                self._offer(routed, form, RELOCATION_WIDTH)
        return self.race.best.routed

    def _graphs(self, given: Draft) -> tuple[list[Topology], list[Topology]]:
        """The parts of the device to route on: regions, a path, and all its good couplers.

        A circuit that joins as many pairs as qubits may be a ring. The second list is for that.
        """
        joint = [operation for operation in given.operations if needs_edges(operation)]
        n = len({qubit for operation in joint for qubit in operation.qubits})
        if self.starts is not None or not joint:
            return [self.good], []
        facts = self.machine, self.task.topology, n, len(joint), int(bool(self.tail))
        regions = islice(good_regions(*facts), REGIONS_ROUTED[self.task.effort])
        width, pairs = RELOCATION_WIDTH // _NARROW_SHARE, {frozenset(op.qubits) for op in joint}
        rings = list(best_line(*facts, width, is_ring=True)) if len(pairs) == n else []
        return [*regions, *best_line(*facts, width, is_ring=False), self.good], rings

    def _around(self, routed: Routed) -> Topology:
        """The wires that a routing uses and their neighbours, or all if the start is fixed."""
        if self.starts is not None:
            return self.good
        used = {qubit for op in set(routed.operations) if needs_edges(op) for qubit in op.qubits}
        near = {other for wire in used for other in self.good.neighbours(wire)}
        return restricted(self.task.topology, used | near)

    def _route(self, form: Draft, graph: Topology) -> None:
        task, prices = self.task, prices_of(self.machine, bool(self.tail))
        seed = (task.seed + next(self.turns)) % (1 << 32)
        work = ROUTING_WORK[task.effort] // _ROUTING_SHARE
        for goal in (Goal("size"), Goal("depth")):
            found = unitary_routings(form, graph, self.starts, goal, work, seed, prices)
            for routed in islice(found, _PLANS_JUDGED):
                self._offer(routed, form, RELOCATION_WIDTH // _NARROW_SHARE)

    def _rebuild(self, entry: _Entry, metric: ProgramMetric, share: int) -> None:
        """Resynthesis may use the good couplers, and those that are in use."""
        operations, starts, ends = entry.routed
        used = [operation.qubits for operation in set(operations) if needs_edges(operation)]
        graph = Topology.from_edges([*self.good.edges, *used], self.task.n)
        rules = Rules(self.task.n, 0, True, True, metric=metric)
        operations, places = thinned(operations, rules, graph, self.task, share)
        rebuilt = Routed(operations, starts, [places[end] for end in ends])
        self._offer(rebuilt, entry.form, RELOCATION_WIDTH // _NARROW_SHARE)

    def _offer(self, routed: Routed, form: Draft, width: int) -> None:
        """Offer it where it fits best, unless a leader is as good and so most likely the same."""
        whole = [*as_if_joined(routed.operations), *renamed(self.tail, routed.ends)]
        wires = tuple(range(self.task.n))
        errors = self._errors(whole)
        with Race[tuple[int, tuple[int, ...]]](lambda each: each[:1]) as race:
            race.offer((errors, wires))
            if self.starts is None:
                for names in best_names(whole, routed.starts, self.task, width):
                    race.offer((self._errors(renamed(whole, names)), names))
        errors, names = race.best
        if all(errors != leader.errors for leader in self.race.leaders):
            starts, ends = ([names[wire] for wire in side] for side in routed[1:])
            moved = Routed(renamed(routed.operations, names), starts, ends)
            self.race.offer(_Entry(errors, moved, form))

    def _errors(self, operations: Sequence[Operation]) -> int:
        return sum(self.machine.costs(usage_of(operations, self.machine)))
