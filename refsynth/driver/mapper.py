"""Placing, routing and resynthesis for a compiler, which owns all wires and takes none to be zero.

Each form of the circuit gets a quick routing, and the best form some longer ones. The leader is
then resynthesised on the device. With a calibration, the routings start on the most promising
regions, and each is judged where it fits the machine best. The numbers here were chosen by trial on
three of IBM's machines; benchmarks/transpile.py and error_rates.py measure them on others.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from refsynth.check.program_audit import check_program_connectivity
from refsynth.device.relocation import (
    best_line,
    good_regions,
    restricted,
    usage_on,
    without_poor_couplers,
)
from refsynth.driver.machine import best_names
from refsynth.driver.mapping import own_graph, prices_of
from refsynth.driver.networks import network_routings
from refsynth.driver.rewrites import has_dense_stretch, searched, with_dense_blocks_rebuilt
from refsynth.engine.effort import MILLISECOND, RELOCATION_WIDTH
from refsynth.engine.race import Race, Rank
from refsynth.engine.task import Task
from refsynth.model import Topology
from refsynth.model.calibration import Calibration
from refsynth.model.goal import Goal
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import two_qubit_depth, two_qubit_size
from refsynth.rewrite.basis import Basis, pulses_of
from refsynth.rewrite.device_gates import needs_edges
from refsynth.rewrite.replacement import Draft, Rules, renamed
from refsynth.rewrite.routing.blocks import as_if_joined
from refsynth.rewrite.routing.programs import Routed, unitary_routings, without_swaps
from refsynth.synth.effort import by_effort

_NARROW_WIDTH = 100
"""Of the beam that moves a mere entrant to its best wires."""
_ERROR_POWER = 3
"""With a calibration, the least depth times this power of the expected errors wins."""
_LAYER_QUARTERS = 10
"""In resynthesis, a layer is worth so many quarters of the gates in a mean layer."""
_FORMS_SHARE = 8
"""A form gets 1 / so much of the work of a resynthesis."""
_LITTLE_GAIN, _GREAT_GAIN = 0.94, 0.85
"""In gates after over gates before."""
_SHORT, _MOST_REPEATS = 100, 3
"""A form of fewer gates is quickly routed, so it gets up to so many times the rounds."""


class MappingWork(NamedTuple):
    """What a compiler spends on a circuit. The work of a search is in steps of `WORK_PER_GATE`."""

    forms: int
    """How many forms with fewer gates are made: 1 or 2."""
    regions: int
    """On how many parts of a machine the best form is routed."""
    first_rounds: int
    """Those of the router, for each form and each region."""
    reroutings: int
    last_reroutings: int
    later_rounds: int
    """How often the best form is routed again, how often more if resynthesis gains little, and
    the rounds of each."""
    leaders: int
    """How many routings are resynthesised."""
    search: int
    """The work for each of those, if it has 100 gates. Half of it grows with the gates."""


_SEARCH = 250 * MILLISECOND
"""The steps of a millisecond."""
LEVEL_WORK = {
    1: MappingWork(
        forms=1,
        regions=1,
        first_rounds=1,
        reroutings=1,
        last_reroutings=0,
        later_rounds=1,
        leaders=1,
        search=150 * _SEARCH,
    ),
    2: MappingWork(
        forms=2,
        regions=1,
        first_rounds=1,
        reroutings=1,
        last_reroutings=0,
        later_rounds=3,
        leaders=1,
        search=450 * _SEARCH,
    ),
    3: MappingWork(
        forms=2,
        regions=2,
        first_rounds=2,
        reroutings=1,
        last_reroutings=2,
        later_rounds=4,
        leaders=1,
        search=850 * _SEARCH,
    ),
}
"""For Qiskit's optimisation levels. benchmarks/transpile.py has the time and the depth of each."""
MAPPING_WORK = by_effort(
    fast=LEVEL_WORK[3],
    default=MappingWork(
        forms=2,
        regions=3,
        first_rounds=3,
        reroutings=3,
        last_reroutings=4,
        later_rounds=8,
        leaders=3,
        search=2_000 * _SEARCH,
    ),
    best=MappingWork(
        forms=2,
        regions=6,
        first_rounds=12,
        reroutings=8,
        last_reroutings=8,
        later_rounds=30,
        leaders=6,
        search=15_000 * _SEARCH,
    ),
)


class _Entry(NamedTuple):
    """A routing of the `form`. Its `cost` is its expected errors, or else its `size`."""

    routed: Routed
    form: Draft
    depth: int
    size: int
    cost: int


class Mapper:
    """The measurements of `tail` follow the task's circuit. With no `starts`, it is placed."""

    def __init__(
        self,
        task: Task[Program],
        work: MappingWork,
        machine: Calibration | None,
        starts: Sequence[int] | None,
        tail: Sequence[Operation] = (),
    ) -> None:
        device = machine.working_part(task.topology).two_way() if machine else task.topology
        self.task = replace(task, topology=device, calibration=machine)
        self.work, self.machine, self.starts = work, machine, starts
        self.tail = [operation for operation in tail if operation.name == "measure"]
        self.good = without_poor_couplers(machine, device) if machine else device
        self.prices = prices_of(machine, bool(self.tail)) if machine else None
        self.given = Draft(*without_swaps(task.target))
        self.turns = count()
        self.race: Race[_Entry] = Race(self._rank, keep=work.leaders)

    def run(self, resynthesise: bool) -> Routed | None:
        """The best routing, if there is any."""
        with self.race:
            self._route(self.given, self.task.topology, 0)
            needs_swaps = not self.race.leaders
            if needs_swaps:
                self._route_all(resynthesise)
            if not self.race.leaders:
                return None
            routed = self.race.best
            for entry in self.race.leaders if resynthesise else ():
                self._rebuild(entry)
            # Where resynthesis gains little, as on generic blocks, only the routing counts.
            if needs_swaps and self.race.best.size > _LITTLE_GAIN * routed.size:
                self._reroute(self.work.last_reroutings)
            if self.machine and self.starts is None:
                self._offer(*self.race.best[:2], RELOCATION_WIDTH)
        best = self.race.best.routed
        check_program_connectivity(Program(self.task.n, tuple(best.operations)), self.task.topology)
        return best

    def _rank(self, entry: _Entry) -> Rank:
        if self.machine:
            return entry.cost**_ERROR_POWER * max(entry.depth, 1), entry.cost
        if self.task.goal.metric == "size":
            return entry.size, entry.depth
        return entry.depth**2 * entry.size, entry.depth

    def _route_all(self, resynthesise: bool) -> None:
        work, given = self.work, self.given
        first, *others = self._graphs()
        for network in (
            network_routings(self.task, self.starts, work.first_rounds) if resynthesise else ()
        ):
            self._offer(network, given, _NARROW_WIDTH)
        best_network = self.race.best if self.race.leaders else None
        for form in self._forms() if resynthesise else [given]:
            self._route(form, first, work.first_rounds)
        if not self.race.leaders:
            self._route(given, first := self.task.topology, work.first_rounds)
        # An all-pairs network that is still ahead is seldom caught up with.
        if not self.race.leaders or self.race.best is best_network:
            return
        for graph in others:
            self._route(self.race.best.form, graph, work.first_rounds)
        self._reroute(work.reroutings)

    def _reroute(self, times: int) -> None:
        for _ in range(times):
            routed, form = self.race.best[:2]
            self._route(form, self._around(routed), self.work.later_rounds)

    def _forms(self) -> list[Draft]:
        """The circuit with fewer gates on the pairs that meet in it, and then on all pairs.

        A form that saves few gates is no match for the one before, whose gates join fewer pairs.
        One that saves many takes its place.
        """
        forms, n = [self.given], self.task.n
        graphs = [own_graph(self.given.operations, n), Topology.full(n)]
        for graph in graphs[: self.work.forms]:
            last, rules = forms[-1], Rules(n, 0, True, True, metric="size", is_patient=False)
            work = self._search_work(last) // _FORMS_SHARE
            form = last.then(searched(last.operations, rules, graph, self.task, work))
            before, after = (two_qubit_size(each.operations) for each in (last, form))
            if last is self.given and after < _GREAT_GAIN * before:
                forms.pop()
            if after < _LITTLE_GAIN * before:
                forms.append(form)
        return forms

    def _graphs(self) -> list[Topology]:
        """The parts of the device to route on: regions, and perhaps a ring and a path.

        A circuit that joins as many pairs as qubits may be a ring.
        """
        joint = [operation for operation in self.given.operations if needs_edges(operation)]
        n = len({qubit for operation in joint for qubit in operation.qubits})
        if not self.machine or self.starts is not None or not joint:
            return [self.good]
        facts = self.machine, self.task.topology, n, len(joint), int(bool(self.tail))
        graphs = list(islice(good_regions(*facts), self.work.regions)) or [self.good]
        if len({frozenset(operation.qubits) for operation in joint}) == n:
            graphs += best_line(*facts, _NARROW_WIDTH, is_ring=True)
        if self.work.regions > 1:
            graphs += best_line(*facts, _NARROW_WIDTH, is_ring=False)
        return graphs

    def _around(self, routed: Routed) -> Topology:
        """With a calibration and a free start: the wires of a routing, and their neighbours."""
        if not self.machine or self.starts is not None:
            return self.good
        used = {qubit for op in set(routed.operations) if needs_edges(op) for qubit in op.qubits}
        near = {other for wire in used for other in self.good.neighbours(wire)}
        return restricted(self.task.topology, used | near)

    def _route(self, form: Draft, graph: Topology, rounds: int) -> None:
        """With 0 `rounds`, only a layout that needs no SWAP will do."""
        seed = (self.task.seed + next(self.turns)) % (1 << 32)
        rounds *= min(max(_SHORT // max(two_qubit_size(form.operations), 1), 1), _MOST_REPEATS)
        goal = Goal() if self.machine else self.task.goal
        found = unitary_routings(form, graph, self.starts, goal, rounds, seed, self.prices)
        for routed in islice(found, self.work.leaders):
            self._offer(routed, form, _NARROW_WIDTH)

    def _rebuild(self, entry: _Entry) -> None:
        """Resynthesis may use the good couplers, and those that are in use."""
        (operations, starts, ends), task = entry.routed, self.task
        used = [operation.qubits for operation in set(operations) if needs_edges(operation)]
        graph = (
            Topology.from_edges([*self.good.edges, *used], task.n) if self.machine else self.good
        )
        rules = Rules(task.n, 0, True, True, metric="size", is_patient=False)
        if self.machine or task.goal.metric != "size":
            worth = max(_LAYER_QUARTERS * entry.size // max(entry.depth, 1), 1)
            rules = rules._replace(metric="two-qubit-depth", layer_worth=worth)
        draft = Draft(operations, list(range(task.n)))
        if has_dense_stretch(self.given.operations):
            draft = with_dense_blocks_rebuilt(operations, rules, graph, task)
        work = self._search_work(draft)
        draft = draft.then(searched(draft.operations, rules, graph, task, work))
        rebuilt = Routed(draft.operations, starts, [draft.outputs[end] for end in ends])
        self._offer(rebuilt, entry.form, _NARROW_WIDTH)

    def _search_work(self, draft: Draft) -> int:
        """For each gate."""
        return self.work.search // 200 + self.work.search // 2 // max(
            two_qubit_size(draft.operations), 1
        )

    def _offer(self, routed: Routed, form: Draft, width: int) -> None:
        """Offer it where it fits best, unless a leader is as good and so most likely the same."""
        operations = as_if_joined(routed.operations)
        depth = two_qubit_depth(operations)
        cost = size = two_qubit_size(operations)
        if machine := self.machine:
            operations += renamed(self.tail, routed.ends)
            usage = machine.usage(pulses_of(operations, Basis.of(machine.basis), machine.topology))
            choices = [tuple(range(self.task.n))]
            if self.starts is None:
                choices += best_names(usage, routed.starts, self.task, width)
            cost, names = min((sum(machine.costs(usage_on(usage, each))), each) for each in choices)
            starts, ends = ([names[wire] for wire in side] for side in routed[1:])
            routed = Routed(renamed(routed.operations, names), starts, ends)
        if all((depth, cost) != (leader.depth, leader.cost) for leader in self.race.leaders):
            self.race.offer(_Entry(routed, form, depth, size, cost))
