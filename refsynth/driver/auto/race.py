"""The method `auto`: which candidates it offers to the race, and in what order.

The shares below decide what is worth its time. They were chosen by trial on benchmarks/depth.py,
routing.py and size.py, and benchmarks/auto.py shows what they cost against the named methods.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

from refsynth.bounds import lower_bound
from refsynth.device.path import hamiltonian_path
from refsynth.driver.auto.parts import busy_core, distinct, in_parts, tasks_of, wide_parts
from refsynth.driver.auto.tables import (
    best_on_its_wires,
    from_tables,
    given_on_device,
    is_tabulated,
    tabulated_depth,
)
from refsynth.driver.auto.variants import Variant, attempt, variants_of
from refsynth.driver.layouts import layouts
from refsynth.driver.lower_bounds import known_bound
from refsynth.driver.parallel import in_task_order
from refsynth.driver.placement import applies, guarantee_of, is_raced, restricted_task, run_method
from refsynth.driver.registry import Method, method_named, methods
from refsynth.driver.routing import Routing, dense_forecast
from refsynth.engine import effort as budgets
from refsynth.engine.race import Race, has_deadline, once, stop_reason, until_stopped
from refsynth.engine.task import Outcome, Task
from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Clifford
from refsynth.model.target import is_dense
from refsynth.rewrite.passes.polish import polish
from refsynth.search.shortcuts import connected_parts, outputs_near_their_inputs, shortcuts

_TINY = 8
"""Up to here a race is cheap and often ends in a proven optimum, so routing comes last."""
_SMALL = 16
"""Up to here the constructions can keep up with the label search, and no method is skipped."""
_FEW_GATES = 40
"""The windows leave a random walk nothing to find among so few gates."""
_ROUTE_FIRST_WITHIN = Fraction(5, 4)
"""Of the forecast: a quick routing this good gets its full work before the methods run."""
_ROUTE_LAST_WITHIN, _LAST_ROUTING_SHARE = Fraction(3, 2), 4
"""Of the best circuit: a quick routing this good gets a quarter of its work after them."""
_SKIP_WITHIN = {"dense": Fraction(7, 10), "given": Fraction(12, 10), "other": Fraction(9, 10)}
"""Of the forecast: after a routing this good, the methods for dense operators do not run. The
forecast is high for dense operators, and low for the sparse ones that circuits give."""
_POLISH_WITHIN = Fraction(9, 8)
"""Of the best circuit: a deeper one for a dense operator gets no variants and no passes."""


def best_guarantee(task: Task) -> int | None:
    """The least depth that a construction in the race promises."""
    if task.goal.metric != "depth":
        return None
    if is_tabulated(task):
        return tabulated_depth(task)
    if core := busy_core(task):
        return best_guarantee(core.task)
    task = next(layouts(task)).task if task.place else task
    if (parts := wide_parts(task)) is not None:
        promises = list(map(best_guarantee, distinct(tasks_of(task, parts)).values()))
        return None if None in promises else max(filter(None, promises), default=0)
    task = _simplest(task)
    depths = [guarantee_of(method, task) for method in _entrants(task) if not method.searches]
    if task.ancillas:
        depths.append(guarantee_of(method_named("auto"), task.without("ancillas")))
    return min((depth for depth in depths if depth is not None), default=None)


def run_auto(task: Task, routes: bool = True) -> Outcome:
    """The best circuit of all that is tried for this one task.

    With `place`, the router chooses its own wires, and all others race on the likeliest layout.
    """
    if is_tabulated(task):
        return from_tables(task)
    if core := busy_core(task):
        outcome = run_auto(core.task)
        return outcome._replace(circuit=core.widened(outcome.circuit, task))
    layout = best_on_its_wires(next(layouts(task))) if task.place else None
    fixed = layout.task if layout else task
    if (parts := wide_parts(fixed)) is not None:
        outcome = in_parts(fixed, parts, run_auto)
    else:
        outcome = _Auto(fixed, _simplest(task), routes).run()
    if layout and outcome.circuit.input_layout is None:
        return Outcome(layout.placed(outcome.circuit, task.topology.num_qubits), outcome.method)
    return outcome


def _simplest(task: Task) -> Task:
    """A Clifford that only permutes basis states is its matrix."""
    matrix = task.target.as_matrix() if isinstance(task.target, Clifford) else None
    return task if matrix is None else replace(task, target=matrix)


def _entrants(task: Task) -> list[Method]:
    """The methods that apply and are worth their time. With ancillas, just those that use them."""
    kind = "linear" if isinstance(task.target, BitMatrix) else "clifford"

    def takes(method: Method) -> bool:
        # The one search that hands a matrix back to `auto` has nothing to add to its race.
        helps = task.one_qubit_gates and method.searches and method.name != "clifford-linear"
        return (kind in method.targets or helps) and (method.uses_ancillas or not task.ancillas)

    return [m for m in methods().values() if m.name != "auto" and takes(m) and is_raced(m, task)]


class _Auto:
    """`task` has fixed wires. It is the `whole` task, or that on one layout if it may place."""

    def __init__(self, task: Task, whole: Task, routes: bool) -> None:
        self.task, self.whole = _simplest(task), whole
        self.is_linear = isinstance(self.task.target, BitMatrix)
        self.race = Race(self._rank, self._is_optimal, budgets.FINALISTS[task.effort])
        self.own = restricted_task(self.task, range(task.n), task.given)
        """The task on its own wires, without the ancillas or the rest of the device."""
        self.is_connected = len(self.own.topology.components()) == 1
        self.routing = Routing(whole if whole.place else self.own, routes and self.is_connected)
        self.proven = 0
        """A depth that an exhaustive search has shown every circuit for `task` to need."""
        self._binds = self.task is task and not (whole.place or whole.one_qubit_gates)
        """What is proven of CNOT circuits on fixed wires does not bind circuits that are freer."""
        self._polished_circuits: set[Circuit] = set()

    def run(self) -> Outcome:
        """Offer the candidates until one is optimal or none is left, and polish the best."""
        with self.race:
            for outcome in self._candidates():
                self.race.offer(outcome)
        if not self.race.leaders:
            raise InputError(f"no method applies to this target on {self.task.topology}")
        found = [self.race.best]
        until_stopped(lambda: found.append(self._polished(found[0])))
        proven = self.proven * (self._binds and self.task.goal.metric == "depth")
        return found[-1]._replace(proven_bound=proven)

    def _rank(self, outcome: Outcome) -> tuple[int, int, int]:
        return self.task.goal.of(outcome.circuit)

    def _is_optimal(self, outcome: Outcome) -> bool:
        excess, cost, _ = self._rank(outcome)
        if self.task.goal.metric == "size":
            return not excess and (not cost or cost <= known_bound(self.whole.problem))
        is_freer = self.whole.place or self.whole.one_qubit_gates
        return cost <= self.proven * (not is_freer) or cost <= known_bound(self.whole.problem)

    def _candidates(self) -> Iterator[Outcome]:
        """Cheap candidates first, so that the race can stop as soon as one meets the bound."""
        task = self.task
        yield from self._with_ancillas() if task.ancillas else self._without_ancillas()
        for outcome in self.race.leaders:
            if self._may_win(outcome):
                yield self._polished(outcome)
        most = budgets.SOLVER_UP_TO["matrix" if self.is_linear else "clifford"]
        if task.effort == "best" and task.n + task.ancillas <= most and not is_tabulated(task):
            yield from self._by_solver()

    def _with_ancillas(self) -> Iterator[Outcome]:
        plain = run_method(method_named("auto"), self.task.without("ancillas"))
        self._polished_circuits.add(plain.circuit)
        yield plain
        jobs = [(method.name, Variant()) for method in _entrants(self.task)]
        yield from (outcome for _, outcome in self._attempts(jobs, self.task))

    def _without_ancillas(self) -> Iterator[Outcome]:
        task, n, routing = self.own, self.task.n, self.routing
        if task.target == type(task.target).identity(n):
            yield Outcome(Circuit(n), "identity")
        yield from self._given()
        # A task gets here with a table only if it is freer than that, as it is with `place`.
        if is_tabulated(of_cnots := task.without("one_qubit_gates")):
            found = from_tables(task if is_tabulated(task) else of_cnots)
            self.proven = found.proven_bound * (task.goal.metric == "depth")
            yield found._replace(proven_bound=0)
        if self.is_linear and self.is_connected:
            direct = shortcuts(task.matrix, task.topology, task.allow_permutation)
            yield from (Outcome(circuit, name) for name, circuit in direct)
        forecast = 0
        if n > _TINY:
            yield from self._routed_in_time() if has_deadline() else routing.quickly()
            forecast = dense_forecast(task, self.whole) if routing.sources else 0
        if routing.is_within(forecast * _ROUTE_FIRST_WITHIN):
            yield from routing.in_full()
        if not self._is_decided(forecast):
            yield from () if is_tabulated(task) else self._methods()
            if n <= _TINY:
                yield from routing.quickly()
            if routing.sources and routing.is_within(self._best_cost * _ROUTE_LAST_WITHIN):
                yield from routing.in_full(1 if task.effort == "best" else _LAST_ROUTING_SHARE)
        elif self._parts and max(map(len, self._parts)) <= _TINY:
            yield in_parts(task, self._parts, partial(run_auto, routes=False))

    def _routed_in_time(self) -> Iterator[Outcome]:
        """Even a quick routing of a long circuit is slow, so a construction stands by."""
        built = (
            attempt((m.name, Variant(), self.task)) for m in _entrants(self.task) if not m.searches
        )
        standby = next(filter(None, built), None) if self.routing.task.given else None
        if standby is None:
            yield from self.routing.quickly()
            return
        routed: list[Outcome] = []
        until_stopped(lambda: routed.extend(self.routing.quickly()))
        yield from [min([standby, *routed], key=self._rank)] if stop_reason() else routed

    def _methods(self) -> Iterator[Outcome]:
        task, parts, raced = self.task, self._parts, _entrants(self.task)
        is_linear = self.is_linear and self.is_connected
        built: dict[str, Outcome] = {}
        constructions = [(method.name, Variant()) for method in raced if not method.searches]
        for name, outcome in self._attempts(constructions, task):
            built[name] = outcome
            yield outcome
        if not self._is_led_by_search:
            yield from self._variants(built)
        if parts:
            routes = self.routing.wanted and not self.routing.sources
            yield in_parts(self.own, parts, partial(run_auto, routes=routes))
        if is_linear and budgets.MATRIX_TABLES_UP_TO < task.n <= _TINY:
            yield from self._by_small_search(built)
        # Parts that are joined only by the device, or idle wires, may still help one another.
        if not parts or (not task.topology.is_complete and task.effort == "best"):
            yield from self._searches([method for method in raced if method.searches])
        if self._is_led_by_search:
            yield from self._variants(built)
        if is_linear and task.allow_permutation:
            yield from self._with_outputs_moved()

    def _searches(self, searches: Sequence[Method]) -> Iterator[Outcome]:
        """Each in turn, knowing the depth that it has to beat."""
        task, fast = self.task, replace(self.task, effort="fast")
        runs = [(method, task) for method in searches]
        if task.n <= _SMALL:
            # Asked for by name, a search gives its best at any effort. Here luck counts for much.
            runs += [(method, fast) for method in searches if not is_raced(method, fast)]
        for method, own in runs:
            is_set = self.race.leaders and task.goal.metric == "depth" and not task.is_small_request
            told = replace(own, to_beat=self._best_cost if is_set else None)
            yield from filter(None, [attempt((method.name, Variant(), told))])

    @property
    def _best_cost(self) -> int:
        return self._rank(self.race.best)[1]

    @cached_property
    def _parts(self) -> list[list[int]]:
        parts = connected_parts(self.own.target, self.own.topology) if self.is_connected else []
        return parts if len(parts) > 1 else []

    @cached_property
    def _is_led_by_search(self) -> bool:
        """Whether the label search is likely to leave the constructions far behind."""
        task = self.task
        is_large = _SMALL < task.n <= min(budgets.LABEL_SEARCH_UP_TO[task.effort])
        is_raced = is_large and not task.topology.is_complete
        return is_raced and task.goal.metric == "depth" and is_dense(task.target)

    def _may_win(self, outcome: Outcome) -> bool:
        """Whether variants and passes, which gain little on a dense operator, are worth a try."""
        return (
            not self._is_led_by_search or outcome.circuit.depth <= self._best_cost * _POLISH_WITHIN
        )

    def _is_decided(self, forecast: int) -> bool:
        """Whether a routed circuit is so far ahead that the dense methods need not run."""
        kind = "dense" if self._is_led_by_search else "given" if self.whole.given else "other"
        if self.task.effort == "best" or self.task.n <= _SMALL:
            return False
        if not self.routing.is_within(forecast * _SKIP_WITHIN[kind]):
            return False
        promised = best_guarantee(self.task)
        return promised is None or self.race.best.circuit.depth <= promised

    def _given(self) -> Iterator[Outcome]:
        for given in given_on_device(self.task):
            is_of_kind = given.is_linear or self.task.takes_cliffords
            yield self._polished(Outcome(given, "input")) if is_of_kind else Outcome(given, "input")

    def _variants(self, built: Mapping[str, Outcome]) -> Iterator[Outcome]:
        """The leading constructions on the variants of the target."""
        ranked = sorted(built, key=lambda name: self._rank(built[name]))
        leaders = [name for name in ranked if self._may_win(built[name])][: self.race.keep]
        plain = [name for name in leaders if applies(method_named(name), self.own)]
        jobs = [(name, variant) for name in plain for variant in variants_of(self.own)]
        yield from (outcome for _, outcome in self._attempts(jobs, self.own))

    def _attempts(
        self, jobs: Sequence[tuple[str, Variant]], task: Task
    ) -> Iterator[tuple[str, Outcome]]:
        # The auditor of the invariants listens in this process.
        executor = None if task.audit else task.executor
        sent = replace(task, executor=None, observer=None if executor else task.observer)
        answers = in_task_order(attempt, [(*job, sent) for job in jobs], executor)
        for done, ((name, _), outcome) in enumerate(zip(jobs, answers, strict=True), 1):
            if outcome is not None:
                yield name, outcome
            if task.observer:
                task.observer.progress("constructions", done, len(jobs))

    def _by_small_search(self, built: Mapping[str, Outcome]) -> Iterator[Outcome]:
        from refsynth.search.whole_layers import search_small

        task = self.own
        # A limit that is the same under both metrics lets them share the search.
        rivals = built.values() if task.is_small_request and built else [self.race.best]
        below = min(rival.circuit.depth for rival in rivals) + 1
        arguments = task.matrix, task.topology, task.effort, below, task.allow_permutation
        circuit, self.proven = once((search_small, *arguments), lambda: search_small(*arguments))
        if circuit is not None:
            yield Outcome(circuit, "small-search")

    def _with_outputs_moved(self) -> Iterator[Outcome]:
        """On a path, try each output near the inputs that it sums, if that lowers the bound."""
        task, device = self.own, self.own.topology
        if (path := None if device.is_complete else hamiltonian_path(device)) is None:
            return
        order = outputs_near_their_inputs(task.matrix.restricted(path))
        held = [path[order[place]] for place in inverse_permutation(path)]
        moved = BitMatrix(task.matrix.rows[output] for output in held)
        if lower_bound(moved, device) < lower_bound(task.matrix, device):
            fixed = replace(task, target=moved).without("allow_permutation", "given")
            circuit, method, *_ = run_auto(fixed, routes=False)
            yield Outcome(Circuit(task.n, circuit.gates, inverse_permutation(held)), method)

    def _by_solver(self) -> Iterator[Outcome]:
        from refsynth.driver.solver import improve_exactly

        unplaced = (each.circuit for each in self.race.leaders if each.circuit.input_layout is None)
        if start := next((c for c in unplaced if c.is_linear or not self.is_linear), None):
            found = improve_exactly(self.task, start, budgets.SOLVER_CONFLICTS)
            self.proven = max(self.proven, found.proven_bound)
            yield found._replace(method="exact")

    def _polished(self, outcome: Outcome) -> Outcome:
        """The outcome after the passes, which each circuit goes through once."""
        circuit, task = outcome.circuit, self.task
        if outcome.method == "route" or circuit.size < 2 or circuit in self._polished_circuits:
            return outcome
        if not circuit.is_linear and circuit.size > budgets.CLIFFORDS_POLISHED_UP_TO[task.effort]:
            return outcome
        settings = task.effort, task.goal, task.seed, task.is_small_request
        key = (_after_passes, circuit, task.topology, *settings)
        self._polished_circuits.add(better := once(key, lambda: _after_passes(circuit, task)))
        return outcome._replace(circuit=task.goal.best([better, circuit]))


def _after_passes(circuit: Circuit, task: Task) -> Circuit:
    better = polish(circuit, task.topology, task.effort, task.goal)
    if task.is_small_request and task.effort != "best":
        # A short walk does not catch up with the beam for few qubits.
        return better
    if task.goal.metric == "size" and circuit.size > _FEW_GATES and not task.topology.is_complete:
        from refsynth.rewrite.shrinking.annealing import shrink

        work = budgets.SHRINKING_WORK[task.effort]
        return shrink(better, task.topology, task.goal, work, task.seed)
    return better
