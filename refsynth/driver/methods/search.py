"""The registry entry of the label search along a path, and what its other entries share."""

from functools import partial

from refsynth.device.lineup import lineup_of
from refsynth.driver.method import Method, Outcome, Request
from refsynth.driver.methods.line import along_path, needs_path
from refsynth.driver.parallel import in_task_order
from refsynth.errors import NotConvergedError
from refsynth.model import Circuit
from refsynth.model.target import is_dense
from refsynth.search.effort import LABEL_SEARCH_UP_TO
from refsynth.synth.line.kms import synthesize_kms

_SMALL = 8


def affords_labels(request: Request, is_clifford: bool = False) -> bool:
    """Whether the label search races at this size and effort."""
    return request.n <= LABEL_SEARCH_UP_TO[request.effort][is_clifford]


def leaves_no_doubt(request: Request, found: Circuit, tenths: int) -> bool:
    """Whether a search along a plain path would be wasted after the label search.

    It would if that took a dense target, on the whole device, in `tenths` n / 10 layers or fewer.
    """
    n = request.n
    is_whole = len(lineup_of(request.topology).order) == n > _SMALL
    return is_whole and 10 * found.depth <= tenths * n and is_dense(request.target)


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
        # The passes may yet take off some layers.
        deepest=None if request.to_beat is None else request.to_beat * 5 // 4 + 2,
    )
    return along_lineup(request.target, request.topology, search)


def _line_search(request: Request) -> Outcome:
    networks = along_path(request, lambda task: synthesize_kms(task.matrix))
    try:
        found = by_labels(request, "line-search")
    except NotConvergedError:
        return Outcome(networks, "kms")
    except KeyboardInterrupt:
        return Outcome(networks, "kms", interrupted=True)
    return Outcome(found) if found.depth <= networks.depth else Outcome(networks, "kms")


METHODS = (
    Method(
        name="line-search",
        summary="Beam search that sorts two sets of labels at once; kms if that is shallower",
        source="refsynth",
        topologies="line, ladder, grid, or any graph with a Hamiltonian path",
        guarantee_text="5n",
        run=_line_search,
        guarantee=lambda request: 5 * request.n,
        refusal=needs_path,
        races=lambda r: r.n > 5 and affords_labels(r) and not r.topology.is_complete,
        searches=True,
    ),
)
