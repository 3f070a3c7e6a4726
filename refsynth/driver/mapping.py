"""Routing a program: the given circuit races with forms of it that have fewer two-qubit gates.

`best_route` serves `optimize`, and mapper.py a compiler. Routes gain unequally from resynthesis, so
each gets some before it is judged.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from refsynth.device.relocation import usual_cost
from refsynth.driver.networks import network_routes
from refsynth.driver.parallel import in_task_order
from refsynth.driver.rewrites import thinned
from refsynth.engine.effort import FORMS_ROUTED
from refsynth.engine.race import Race, Rank
from refsynth.engine.task import Task
from refsynth.model import Topology
from refsynth.model.calibration import Calibration
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import rewritten
from refsynth.model.program.timing import Metrics, ProgramMetric, two_qubit_size
from refsynth.rewrite.device_gates import needs_edges, on_pairs
from refsynth.rewrite.replacement import Rules
from refsynth.rewrite.routing.blocks import has_blocks
from refsynth.rewrite.routing.plan import USUAL_PRICE, Prices
from refsynth.rewrite.routing.programs import route_program

_BEFORE_ROUTING, _AFTER_ROUTING = 3, 8
"""The search on rotations gets 1 / so much of the effort's work."""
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
            race.offer(_thinned(routed, rules, task.topology, task, _AFTER_ROUTING))
        race.offer(_thinned(plain, rules, task.topology, task, _AFTER_ROUTING))
        if not task.counts_all_gates and has_blocks(task.target.operations):
            by_blocks = _routed(task, zero_wires, task.target, by_blocks=True)
            race.offer(_thinned(by_blocks, rules, task.topology, task, _AFTER_ROUTING))
        entrant = partial(_routed_form, task, rules, zero_wires)
        for routed in in_task_order(entrant, _forms(task), executor):
            race.offer(routed)
    return race.best


def _forms(task: Task[Program]) -> Iterator[tuple[Topology, ProgramMetric]]:
    """The graph on which each form is made, and its metric."""
    n, count = task.n, FORMS_ROUTED[task.effort]
    yield Topology.full(n), "size"
    if count > 1:
        own = own_graph(rewritten(task.target, on_pairs).distinct_operations, n)
        if not own.is_complete:
            yield own, "size"
        if count > 2 or own.is_complete:
            yield Topology.full(n), "two-qubit-depth"


def own_graph(operations: Sequence[Operation], n: int) -> Topology:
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
    return _thinned(_routed(task, zero_wires, improved), rules, task.topology, task, _AFTER_ROUTING)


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
