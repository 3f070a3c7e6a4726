"""Registry entries of the methods that take any target on any device."""

from collections.abc import Iterator
from contextlib import suppress

from refsynth.driver.auto.race import best_guarantee, run_auto
from refsynth.driver.layouts import layouts
from refsynth.driver.registry import Method, best_of, method_named
from refsynth.driver.routing import Routing
from refsynth.engine.effort import EXACT_CONFLICTS, ROUTED_UP_TO
from refsynth.engine.task import Outcome, Task
from refsynth.errors import InputError


def _exact(task: Task) -> Outcome:
    """The solver knows of neither a limit on depth nor a choice of wires, so `auto` races it."""
    from refsynth.driver.exact import closed_gap
    from refsynth.driver.synthesize import best_outcome
    from refsynth.exact.budget import Budget

    conflicts = task.whole_option("conflicts", EXACT_CONFLICTS[task.effort])
    limit = Budget(
        conflicts, task.whole_option("timeout", 0) if "timeout" in task.options else None
    )
    task, rivals = task.without("options"), []
    if task.place or task.goal.max_depth is not None:
        with suppress(InputError):
            rivals.append(best_outcome(method_named("auto"), task).circuit)
    layout = next(layouts(task)) if task.place else None
    found = closed_gap(layout.task if layout else task, limit)
    circuit = layout.placed(found.circuit, task.topology.num_qubits) if layout else found.circuit
    proven = 0 if layout else found.lower_bound
    return Outcome(task.goal.best([circuit, *rivals]), None, proven, not found.optimal)


def _route(task: Task) -> Iterator[Outcome]:
    routing = Routing(task, forced=True)
    yield from routing.quickly()
    yield from routing.in_full()


def _route_refusal(task: Task) -> str | None:
    most = ROUTED_UP_TO["best"]
    return f"takes at most {most} qubits" if task.n > most else None


METHODS = (
    Method(
        name="auto",
        summary="Tries every method that applies and keeps the best circuit",
        source="refsynth",
        topologies="any",
        guarantee_text="the best of those tried",
        run=run_auto,
        guarantee=best_guarantee,
        targets=("linear", "clifford"),
        uses_ancillas=True,
        places=True,
    ),
    Method(
        name="exact",
        summary="Proves the least depth with Z3, or gives the interval that holds it",
        source="refsynth",
        topologies="any, one-way edges included",
        guarantee_text="optimal, unless the limit on work is reached",
        run=_exact,
        races=lambda _: False,
        targets=("linear", "clifford"),
        options=("conflicts", "timeout"),
        searches=True,
        uses_ancillas=True,
        one_way_edges=True,
        places=True,
        whole_device=True,
    ),
    Method(
        name="route",
        summary="Routes the given circuit and the best all-to-all ones, with SWAPs or bridges",
        source="refsynth",
        topologies="any",
        guarantee_text="none",
        run=best_of(_route),
        refusal=_route_refusal,
        # `auto` runs it in two stages, between the other entrants.
        races=lambda _: False,
        targets=("linear", "clifford"),
        searches=True,
        places=True,
    ),
)
