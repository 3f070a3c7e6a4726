"""The candidates for one step of a product formula, and the joining of steps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from refsynth.driver.mapping import best_route
from refsynth.driver.rewrites import _by_auto, thinned
from refsynth.engine.effort import WORK_PER_GATE
from refsynth.engine.race import Race, Rank, once
from refsynth.engine.task import Outcome, Task
from refsynth.gf2.arrays import generator_for
from refsynth.model import Gate, Topology
from refsynth.model.goal import Goal
from refsynth.model.hamiltonian import ProductFormula
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import two_qubit_depth, two_qubit_size
from refsynth.rewrite.commutation import cancel_inverses
from refsynth.rewrite.replacement import Draft, Rules
from refsynth.rewrite.rotations.merging import with_merged_rotations
from refsynth.rewrite.rotations.moves import MOST_ON_DEVICE
from refsynth.rewrite.rotations.network import Network, inverse_rotation, rescheduled
from refsynth.rewrite.rotations.pair_stages import Term
from refsynth.rewrite.rotations.products import by_beams, by_terms, written
from refsynth.rewrite.rotations.resynthesis import WHOLE_UP_TO, Context, finished
from refsynth.rewrite.routing.programs import route_program

_BEAM_SHARE, _WINDOW_SHARE, _JOINT_SHARE = 3, 4, 8
"""The searches on the whole step, on its windows, and across steps get 1 / so much of the work."""
_FULL_WORK_UP_TO = 400
"""In terms. The beams of a longer product are narrower."""
_MOST_IN_ORDER = 4096
"""Terms that keep their order are searched so many at a time: a table says which follow which."""


def best_step(terms: tuple[Term, ...], task: Task[Program], is_free: bool) -> Outcome[Program]:
    """The product of the terms on the task's device, in any order if that `is_free`."""
    n, device, blank = task.n, task.topology, task.target
    steps, full = by_terms(terms, n, is_free), Topology.full(n)
    plain = written(Network(steps, list(range(n))), terms, full).in_place_of(blank)
    race: Race[Outcome[Program]] = Race(lambda each: _rank(task.goal, each.circuit.operations))
    with race:
        if device.is_complete:
            scheduled = written(Network(rescheduled(steps, n), list(range(n))), terms, full)
            race.offer(Outcome(scheduled.in_place_of(blank), "terms"))
        else:
            race.offer(Outcome(best_route(replace(task, target=plain), ()), "route"))
        for circuit in _searched(terms, task, is_free):
            race.offer(Outcome(circuit, "search"))
        best = race.best
        race.offer(best._replace(circuit=_thinned(best.circuit, task, is_free, _WINDOW_SHARE)))
    return race.best


def _searched(terms: tuple[Term, ...], task: Task[Program], is_free: bool) -> Iterator[Program]:
    """By beams on the device if it is small or all-to-all, and by routing an all-to-all circuit."""
    n, device, blank = task.n, task.topology, task.target
    if not 1 < n <= WHOLE_UP_TO:
        return
    own = device.induced(range(n))
    if own.is_complete or (n <= MOST_ON_DEVICE and len(own.two_way().components()) == 1):
        for draft in _beams(terms, own, task, is_free):
            yield draft.in_place_of(blank)
    if is_free and not own.is_complete and len(device.two_way().components()) == 1:
        for draft in _beams(terms, Topology.full(n), replace(task, goal=Goal("size")), True):
            options = task.place, task.allow_permutation, task.effort, task.seed, (), task.goal
            yield route_program(draft.in_place_of(blank), device, *options)


def _beams(
    terms: tuple[Term, ...], graph: Topology, task: Task[Program], is_free: bool
) -> list[Draft]:
    """The best that beams find on the graph, if they find any."""
    n, two_way, random = task.n, graph.two_way(), generator_for(task.seed)
    work = WORK_PER_GATE[task.effort] * min(len(terms), _FULL_WORK_UP_TO) // _BEAM_SHARE
    size = max(len(terms), 1) if is_free else _MOST_IN_ORDER

    def report(share: float) -> None:
        if task.observer:
            task.observer.progress("evolve", int(share * 1000), 1000)

    def search() -> list[Draft]:
        draft = Draft([], list(range(n)))
        for start in range(0, len(terms), size):
            part, is_last = terms[start : start + size], start + size >= len(terms)
            permute = task.allow_permutation and is_last
            context = Context(two_way, task.goal.metric, permute, [0] * n, [0] * n, is_free)
            finish = partial(finished, _by_auto(task.seed, task.goal, None), two_way, permute)
            steps, race = by_terms(part, n, is_free), Race(context.rank)
            with race:
                for network in by_beams(steps, context, finish, work, random, report):
                    race.offer(network)
            if not race.leaders:
                return []
            found = written(race.best, part, graph)
            draft = Draft(draft.operations + found.operations, found.outputs)
        report(1)
        return [draft]

    options = is_free, task.allow_permutation, task.goal, work, task.seed
    return once((_beams, terms, graph, options), search)


def repeated(step: Program, formula: ProductFormula, task: Task[Program]) -> Program:
    """All steps, with what they share at their joints. For the second order, `step` is a half."""
    if formula.steps == formula.trotter_order == 1:
        return step
    gates = step.operations
    if formula.trotter_order == 2:
        gates += tuple(map(_mirrored, reversed(gates)))
    joined = cancel_inverses(with_merged_rotations(cancel_inverses(gates * formula.steps)))
    circuit = replace(step, operations=tuple(joined), output_permutation=step.input_layout)
    with Race[Program](lambda each: _rank(task.goal, each.operations)) as race:
        race.offer(circuit)
        race.offer(_thinned(circuit, task, False, _JOINT_SHARE))
    return race.best


def _mirrored(gate: Operation) -> Operation:
    """Backwards, the Clifford gates are undone and each term turns the same way again."""
    if gate.parameters:
        return gate if gate.symbols else inverse_rotation(gate)
    return Operation(*Gate(gate.name, gate.qubits).inverse())


def _thinned(circuit: Program, task: Task[Program], is_free: bool, share: int) -> Program:
    rules = Rules(circuit.num_qubits, 0, task.allow_permutation, True, metric=task.program_metric)
    rules = rules._replace(may_reorder=is_free)
    return thinned(circuit.operations, rules, task.topology, task, share).in_place_of(circuit)


def _rank(goal: Goal, operations: Sequence[Operation]) -> Rank:
    return goal.rank(two_qubit_depth(operations), two_qubit_size(operations))
