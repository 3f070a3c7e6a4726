"""The registry entry of the label search along a path, and what its other entries share."""

from dataclasses import replace
from functools import partial

from refsynth.driver.method import Method, Outcome, Request
from refsynth.driver.methods.line import needs_path
from refsynth.driver.parallel import in_task_order
from refsynth.driver.placement import run_method
from refsynth.driver.registry import method_named
from refsynth.errors import NotConvergedError
from refsynth.model import Circuit
from refsynth.search.effort import LABEL_SEARCH_UP_TO


def affords_labels(request: Request, is_clifford: bool = False) -> bool:
    """Whether the label search races at this size and effort."""
    return request.n <= LABEL_SEARCH_UP_TO[request.effort][is_clifford]


def by_labels(request: Request, name: str, population: int = 0) -> Circuit:
    """The circuit of the label search, whose progress is shown under `name`."""
    from refsynth.search.labels.on_device import along_lineup
    from refsynth.search.labels.search import search_labels

    search = partial(
        search_labels,
        schedule=request.effort,
        seed=request.seed,
        progress=partial(request.observer.progress, name) if request.observer else None,
        mapper=partial(in_task_order, executor=request.executor),
        population=population,
    )
    return along_lineup(request.target, request.topology, search)


def labels_or(request: Request, name: str, construction: str) -> Outcome:
    """The label search, or the named construction if that is shallower or the search is cut off."""
    built = run_method(method_named(construction), replace(request, observer=None)).circuit
    try:
        found = by_labels(request, name)
    except NotConvergedError:
        return Outcome(built, construction)
    except KeyboardInterrupt:
        return Outcome(built, construction, interrupted=True)
    return Outcome(found) if found.depth <= built.depth else Outcome(built, construction)


METHODS = (
    Method(
        name="line-search",
        summary="Beam search that sorts two sets of labels at once; kms if that is shallower",
        source="refsynth",
        topologies="line, ladder, grid, or any graph with a Hamiltonian path",
        guarantee_text="5n",
        run=lambda request: labels_or(request, "line-search", "kms"),
        guarantee=lambda request: 5 * request.n,
        refusal=needs_path,
        races=lambda r: r.n > 5 and affords_labels(r) and not r.topology.is_complete,
        searches=True,
    ),
)
