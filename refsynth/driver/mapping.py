"""Routing a program: the given circuit races with forms of it that have fewer two-qubit gates.

`best_route` serves `optimize`. `mapped` serves a compiler that owns the whole device, where no wire
is taken to be zero. Routes gain unequally from resynthesis, so each gets some before it is judged.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from refsynth.check.program_audit import check_program_connectivity
from refsynth.device.relocation import usual_cost
from refsynth.driver.networks import network_routes, network_routings
from refsynth.driver.parallel import in_task_order
from refsynth.driver.rewrites import thinned
from refsynth.engine.effort import FORMS_ROUTED, ROUTING_WORK
from refsynth.engine.race import Race, Rank
from refsynth.engine.task import Task
from refsynth.model import Topology
from refsynth.model.calibration import Calibration
from refsynth.model.goal import Goal
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import rewritten
from refsynth.model.program.timing import Metrics, ProgramMetric, two_qubit_depth, two_qubit_size
from refsynth.rewrite.device_gates import needs_edges, on_pairs
from refsynth.rewrite.replacement import Draft, Rules
from refsynth.rewrite.routing.blocks import as_if_joined, has_blocks
from refsynth.rewrite.routing.plan import USUAL_PRICE, Prices
from refsynth.rewrite.routing.programs import Routed, route_program, unitary_routings, without_swaps

_BEFORE_ROUTING, AFTER_ROUTING = 3, 8
"""The search on rotations gets 1 / so much of the effort's work."""
_ROUTING_SHARE = {True: 6, False: 2}
"""Likewise for each of a compiler's routings, with resynthesis and without."""
_HIGHEST_PRICE = 256 * USUAL_PRICE
"""This keeps the router's sums within 64 bits."""


def best_route(task: Task[Program], zero_wires: tuple[int, ...]) -> Program:
    """The program on the task's device, for inputs that are zero on `zero_wires`."""
    executor, task = task.executor, task.without("executor", "observer")
    joint: ProgramMetric = "size" if task.goal.metric == "size" else "two-qubit-depth"
    rules = Rules(task.n, 0, task.allow_permutation, True, metric=joint)
    plain = _routed(task, zero_wires, task.target)
    if task.topology.is_complete:
        return plain
    most_t_gates = Metrics.of(plain).t_count

    def rank(routed: Program) -> Rank:
        costs = Metrics.of(routed)
        first = (costs.t_count > most_t_gates, costs.depth) if task.counts_all_gates else ()
        return *first, *task.goal.rank(costs.two_qubit_depth, two_qubit_size(routed))

    with Race(rank) as race:
        race.offer(plain)
        for routed in network_routes(task):
            race.offer(routed)
            race.offer(_thinned(routed, rules, task.topology, task, AFTER_ROUTING))
        race.offer(_thinned(plain, rules, task.topology, task, AFTER_ROUTING))
        if not task.counts_all_gates and has_blocks(task.target.operations):
            by_blocks = _routed(task, zero_wires, task.target, by_blocks=True)
            race.offer(_thinned(by_blocks, rules, task.topology, task, AFTER_ROUTING))
        entrant = partial(_routed_form, task, rules, zero_wires)
        for routed in in_task_order(entrant, _forms(task), executor):
            race.offer(routed)
    return race.best


def _forms(task: Task[Program]) -> Iterator[tuple[Topology, ProgramMetric]]:
    """The graph on which each form is made, and its metric."""
    n, count = task.n, FORMS_ROUTED[task.effort]
    yield Topology.full(n), "size"
    if count > 1:
        own = _own_graph(rewritten(task.target, on_pairs).distinct_operations, n)
        if not own.is_complete:
            yield own, "size"
        if count > 2 or own.is_complete:
            yield Topology.full(n), "two-qubit-depth"


def _own_graph(operations: Sequence[Operation], n: int) -> Topology:
    """The pairs that meet. On this graph, resynthesis gives the router no new pair to join."""
    return Topology.from_edges(sorted({op.qubits for op in operations if needs_edges(op)}), n)


def _routed_form(
    task: Task[Program],
    rules: Rules,
    zero_wires: tuple[int, ...],
    form: tuple[Topology, ProgramMetric],
) -> Program:
    (graph, metric), program = form, rewritten(task.target, on_pairs)
    improved = _thinned(program, rules._replace(metric=metric), graph, task, _BEFORE_ROUTING)
    return _thinned(_routed(task, zero_wires, improved), rules, task.topology, task, AFTER_ROUTING)


def _routed(
    task: Task[Program], zero_wires: tuple[int, ...], program: Program, by_blocks: bool = False
) -> Program:
    options = task.place, task.allow_permutation, task.effort, task.seed, zero_wires, task.goal
    is_measured = any(operation.name == "measure" for operation in program.distinct_operations)
    prices = prices_of(task.calibration, is_measured) if task.calibration else None
    return route_program(program, task.topology, *options, prices, by_blocks)


def _thinned(
    program: Program, rules: Rules, graph: Topology, task: Task[Program], share: int
) -> Program:
    rules = rules._replace(num_qubits=program.num_qubits)
    return thinned(program.operations, rules, graph, task, share).in_place_of(program)


def prices_of(machine: Calibration, is_measured: bool) -> Prices:
    """The router's prices, from the errors of the couplers and, if they count, of the readouts."""
    usual = usual_cost(machine)

    def price(cost: int) -> int:
        return min((USUAL_PRICE * cost + usual // 2) // usual, _HIGHEST_PRICE)

    edges = {edge: max(price(cost), 1) for edge, cost in machine.edge_costs.items()}
    return Prices(edges, [price(cost) * is_measured for cost in machine.qubit_costs["measure"]])


def forms_to_route(given: Draft, task: Task[Program]) -> Iterator[Draft]:
    """A compiler's circuit with fewer gates: all-to-all, and then on the pairs that meet in it."""
    rules = Rules(task.n, 0, True, True, metric="size")
    graphs = Topology.full(task.n), _own_graph(given.operations, task.n)
    for graph in graphs[: 1 if task.effort == "fast" else 2]:
        yield given.then(thinned(given.operations, rules, graph, task, AFTER_ROUTING))


def mapped(task: Task[Program], starts: Sequence[int] | None, resynthesise: bool) -> Routed | None:
    """The best routing, if there is any, of the circuit and perhaps of its resynthesised forms.

    Unless the metric is "size", that is the one with the least product of two-qubit depth and size.
    """
    device, n = task.topology, task.n
    rules, count = Rules(n, 0, True, True, metric="size"), 1 if task.effort == "fast" else 2

    def rank(routed: Routed) -> Rank:
        operations = as_if_joined(routed.operations)
        depth, size = two_qubit_depth(operations), two_qubit_size(operations)
        return (size, depth) if task.goal.metric == "size" else (depth * size, depth)

    def best_routing(draft: Draft) -> Routed | None:
        work = ROUTING_WORK[task.effort] // _ROUTING_SHARE[resynthesise]
        routings = partial(unitary_routings, draft, device, starts)
        found = (
            r for goal in (Goal("depth"), Goal("size")) for r in routings(goal, work, task.seed)
        )
        return min(found, key=rank, default=None)

    given = Draft(*without_swaps(task.target))
    if (plain := best_routing(given)) is None:
        return None
    with Race(rank, keep=count) as race:
        race.offer(plain)
        for network in network_routings(task, starts) if resynthesise else ():
            race.offer(network)
        for form in forms_to_route(given, task) if resynthesise else ():
            if routed := best_routing(form):
                race.offer(routed)
        for routed in race.leaders * resynthesise:
            operations, places = thinned(routed.operations, rules, device, task, AFTER_ROUTING)
            race.offer(Routed(operations, routed.starts, [places[end] for end in routed.ends]))
    check_program_connectivity(Program(n, tuple(race.best.operations)), device)
    return race.best
