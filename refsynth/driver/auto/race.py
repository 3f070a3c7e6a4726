"""The race: every candidate is offered in turn, and the best by the request's goal is kept."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from refsynth.bounds import lower_bound
from refsynth.check import CheckError, check_connectivity
from refsynth.device.path import hamiltonian_path
from refsynth.driver.auto.entrants import attempt, dense_forecast, entrants, simplest
from refsynth.driver.auto.parts import busy_core, in_parts, tasks_of, wide_parts
from refsynth.driver.auto.standings import Standings
from refsynth.driver.auto.variants import Variant, variants_of
from refsynth.driver.method import Method, Outcome, Request
from refsynth.driver.parallel import in_task_order
from refsynth.driver.placement import applies, guarantee_of, restricted_request
from refsynth.driver.registry import method_named
from refsynth.driver.routing import Routing
from refsynth.driver.seats import seats
from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit
from refsynth.search.effort import FINALISTS
from refsynth.search.parts import connected_parts
from refsynth.search.shortcuts import outputs_near_their_inputs, shortcuts

_SOLVER_CONFLICTS = 100_000
_SMALL_PART = 8
"""Up to here a race is cheap and often ends in a proven optimum, so routing comes last."""


def best_guarantee(request: Request) -> int | None:
    """The least depth that a construction in the race promises."""
    if request.goal.metric != "depth":
        return None
    if core := busy_core(request):
        return best_guarantee(core.task)
    task = next(seats(request)).task if request.place else request
    if (parts := wide_parts(task)) is not None:
        alike = {(each.target, each.topology): each for each in tasks_of(task, parts)}
        promises = list(map(best_guarantee, alike.values()))
        return None if None in promises else max(filter(None, promises), default=0)
    task = simplest(task)
    depths = (guarantee_of(method, task) for method in entrants(task) if not method.searches)
    return min((depth for depth in depths if depth is not None), default=None)


def race(request: Request, routes: bool = True) -> Outcome:
    """The best circuit of all that is tried. After Ctrl-C, the best until then.

    With `place`, the router chooses its own wires, and all others race on the likeliest seat.
    """
    if core := busy_core(request):
        outcome = race(core.task)
        return outcome._replace(circuit=core.widened(outcome.circuit, request))
    seat = next(seats(request)) if request.place else None
    task = seat.task if seat else request
    if (parts := wide_parts(task)) is not None:
        outcome = in_parts(task, parts, race)
    else:
        outcome = _Race(task, simplest(request), routes).result()
    if seat and outcome.circuit.input_layout is None:
        placed = seat.placed(outcome.circuit, request.topology.num_qubits)
        return Outcome(placed, outcome.method, 0, outcome.interrupted)
    return outcome


class _Race(Standings):
    def __init__(self, task: Request, whole: Request, routes: bool) -> None:
        super().__init__(simplest(task), whole)
        self.own = restricted_request(self.request, range(task.n), task.given)
        """The request without its ancillas."""
        self.connected = len(self.own.topology.components()) == 1
        self.routing = Routing(whole if whole.place else self.own, routes and self.connected)
        self.binds = self.request is task and not (whole.place or whole.one_qubit_gates)
        """What is proven of CNOT circuits on fixed wires does not bind circuits that are freer."""

    def result(self) -> Outcome:
        """Offer the candidates until one is optimal, or none is left."""
        interrupted = False
        try:
            for outcome in self.candidates():
                self.outcomes.append(outcome)
                interrupted = outcome.interrupted
                if interrupted or self.is_settled:
                    break
        except KeyboardInterrupt:
            promised = best_guarantee(self.request)
            if not self.outcomes or (promised is not None and self.best.circuit.depth > promised):
                raise
            interrupted = True
        if not self.outcomes:
            raise InputError(f"no method applies to this target on {self.request.topology}")
        best = self.best if interrupted else self.polished(self.best)
        proven = self.proven * (self.binds and self.request.goal.metric == "depth")
        return best._replace(proven_bound=proven, interrupted=interrupted)

    def candidates(self) -> Iterator[Outcome]:
        """Cheap candidates first, so that the race can stop as soon as one meets the bound."""
        request, n, routing = self.request, self.request.n, self.routing
        linear = isinstance(request.target, BitMatrix)
        if request.target == type(request.target).identity(n):
            yield Outcome(Circuit(n), "identity")
        yield from self._given()
        if linear and self.connected:
            direct = shortcuts(self.own.matrix, self.own.topology, request.allow_permutation)
            yield from (Outcome(circuit, name) for name, circuit in direct)
        forecast = 0
        if n > _SMALL_PART:
            yield from routing.sketches()
            forecast = dense_forecast(self.own, self.whole) if routing.sources else 0
        if routing.is_within(5 * forecast // 4):
            yield from routing.in_full()
        if not self._is_decided(forecast):
            yield from self._methods(entrants(request))
            if n <= _SMALL_PART:
                yield from routing.sketches()
            if routing.sources and routing.is_within(3 * self.rank(self.best)[1] // 2):
                yield from routing.in_full(1 if request.effort == "best" else 4)
        elif (parts := self._parts()) and max(map(len, parts)) <= _SMALL_PART:
            yield in_parts(self.own, parts, partial(race, routes=False))
        for outcome in sorted(self.outcomes, key=self.rank)[: FINALISTS[request.effort]]:
            if self.may_win(outcome):
                yield self.polished(outcome)
        if request.effort == "best" and n + request.ancillas <= (7 if linear else 4):
            yield self._by_solver()

    def _parts(self) -> list[list[int]]:
        parts = connected_parts(self.own.target, self.own.topology) if self.connected else []
        return parts if len(parts) > 1 else []

    def _is_decided(self, forecast: int) -> bool:
        """Whether a routed circuit is so far ahead that the dense methods need not run."""
        # The forecast is high for dense operators, and low for the sparse ones that circuits give.
        limit = forecast * (7 if self.is_led_by_search else 12 if self.whole.given else 9) // 10
        if self.request.effort == "best" or not self.routing.is_within(limit):
            return False
        promised = best_guarantee(self.request)
        return promised is None or self.best.circuit.depth <= promised

    def _methods(self, raced: Sequence[Method]) -> Iterator[Outcome]:
        request, parts = self.request, self._parts()
        linear = isinstance(request.target, BitMatrix) and self.connected
        built: dict[str, Outcome] = {}
        constructions = [(method.name, Variant()) for method in raced if not method.searches]
        for name, outcome in self._run(constructions, request):
            built[name] = outcome
            yield outcome
        if not self.is_led_by_search:
            yield from self._variants(built)
        if parts:
            routes = self.routing.wanted and not self.routing.sources
            yield in_parts(self.own, parts, partial(race, routes=routes))
        if linear and 2 <= request.n <= 8:
            yield from self._small()
        # Parts that are joined only by the device, or idle wires, may still help one another.
        if not parts or (not request.topology.is_complete and request.effort == "best"):
            yield from self._searches([method for method in raced if method.searches])
        if self.is_led_by_search:
            yield from self._variants(built)
        if linear and request.allow_permutation:
            yield from self._with_outputs_moved()

    def _searches(self, searches: Sequence[Method]) -> Iterator[Outcome]:
        """Each in turn, knowing the depth that it has to beat."""
        for method in searches:
            is_set = self.outcomes and self.request.goal.metric == "depth"
            task = replace(self.request, to_beat=self.best.circuit.depth if is_set else None)
            yield from filter(None, [attempt((method.name, Variant(), task))])

    def _given(self) -> Iterator[Outcome]:
        given = self.request.given
        if given is None or (given.output_permutation and not self.request.allow_permutation):
            return
        try:
            check_connectivity(given, self.request.topology)
        except CheckError:
            return
        if given.is_linear or self.request.takes_cliffords:
            yield self.polished(Outcome(given.without_swaps(), "input"))
        else:
            yield Outcome(given, "input")

    def _variants(self, built: Mapping[str, Outcome]) -> Iterator[Outcome]:
        """The leading constructions on the variants of the target."""
        ranked = sorted(built, key=lambda name: self.rank(built[name]))
        hopeful = [name for name in ranked if self.may_win(built[name])]
        leaders = hopeful[: FINALISTS[self.request.effort]]
        plain = [name for name in leaders if applies(method_named(name), self.own)]
        if self.request.ancillas:
            plain = [name for name in plain if not method_named(name).uses_ancillas]
        tasks = [(name, variant) for name in plain for variant in variants_of(self.own)]
        yield from (outcome for _, outcome in self._run(tasks, self.own))

    def _run(
        self, tasks: Sequence[tuple[str, Variant]], request: Request
    ) -> Iterator[tuple[str, Outcome]]:
        # The auditor of the invariants listens in this process.
        executor = None if request.audit else request.executor
        sent = replace(request, executor=None, observer=None if executor else request.observer)
        answers = in_task_order(attempt, [(*task, sent) for task in tasks], executor)
        for done, ((name, _), outcome) in enumerate(zip(tasks, answers, strict=True), 1):
            if request.observer:
                request.observer.progress("constructions", done, len(tasks))
            if outcome is not None:
                yield name, outcome

    def _small(self) -> Iterator[Outcome]:
        from refsynth.search.small.whole_layers import search_small

        own = self.own
        below = self.best.circuit.depth + 1 if self.outcomes else 8 * own.n
        circuit, proven = search_small(
            own.matrix, own.topology, own.effort, below, own.allow_permutation
        )
        if not self.request.ancillas:
            self.proven = proven
        if circuit is not None:
            yield Outcome(circuit, "small-search")

    def _with_outputs_moved(self) -> Iterator[Outcome]:
        """On a path, try each output near the inputs that it sums, if that lowers the bound."""
        own = self.own
        path = None if own.topology.is_complete else hamiltonian_path(own.topology)
        if path is None:
            return
        order = outputs_near_their_inputs(own.matrix.restricted(path))
        held = [path[order[place]] for place in inverse_permutation(path)]
        moved = BitMatrix(own.matrix.rows[output] for output in held)
        if lower_bound(moved, own.topology) < lower_bound(own.matrix, own.topology):
            outcome = race(replace(own, target=moved, allow_permutation=False, given=None), False)
            circuit = Circuit(own.n, outcome.circuit.gates, inverse_permutation(held))
            yield outcome._replace(circuit=circuit)

    def _by_solver(self) -> Outcome:
        from refsynth.driver.exact import improve_exactly

        linear = isinstance(self.request.target, BitMatrix)
        fitting = [o for o in self.outcomes if o.circuit.input_layout is None]
        best = min((o for o in fitting if o.circuit.is_linear or not linear), key=self.rank)
        found = improve_exactly(self.request, best.circuit, _SOLVER_CONFLICTS)
        self.proven = max(self.proven, found.proven_bound)
        better = found.circuit.depth < best.circuit.depth
        return (found._replace(method="exact") if better else best)._replace(
            interrupted=found.interrupted
        )
