"""The registry entries for any connected graph."""

from dataclasses import replace

from refsynth.device.path import hamiltonian_path
from refsynth.driver.method import Method, Outcome, Request
from refsynth.driver.methods.search import affords_labels, by_labels, leaves_no_doubt
from refsynth.driver.placement import run_method
from refsynth.driver.registry import method_named
from refsynth.errors import NotConvergedError
from refsynth.model import Circuit
from refsynth.model.circuit import shallowest
from refsynth.search.blocks.any_graph import stopping_lines, synthesize_steiner
from refsynth.search.blocks.runs import work_level
from refsynth.search.steiner.down_to_path import completed, eliminate_down_to_path, left_on_line
from refsynth.synth.blocks.algorithm_1 import depth_bound
from refsynth.synth.blocks.block_line import BlockLine


def _hands_over(request: Request) -> bool:
    """Whether sorting networks finish. A graph with a path through it has `kms` for that."""
    wanted = request.choice_option("finish", "networks", "trees") == "networks"
    return wanted and hamiltonian_path(request.topology) is None


def _lines(request: Request) -> list[BlockLine]:
    return stopping_lines(request.topology, request.effort, _hands_over(request))


def _steiner(request: Request) -> Circuit:
    return synthesize_steiner(
        request.matrix, request.topology, request.effort, _hands_over(request), request.observer
    )


def _down_to_path(request: Request, method: str) -> Outcome:
    """Eliminate the qubits off a long path, and finish with the named method for a line."""
    device, paths = request.topology, (0, 3, 16)[work_level(request.n, request.effort)]
    line, done = eliminate_down_to_path(request.matrix, device, paths)
    path, rest = line.order[: len(line.sizes)], left_on_line(line, done)
    task = replace(
        request, target=rest, topology=device.induced(path), given=None, allow_permutation=False
    )
    found = run_method(method_named(method), task)
    return Outcome(completed(line, done, found.circuit), interrupted=found.interrupted)


def _steiner_search(request: Request) -> Outcome:
    if hamiltonian_path(request.topology) is not None:
        return run_method(method_named("line-search"), request)._replace(method=None)
    try:
        found = by_labels(request, "steiner-search")
    except NotConvergedError:
        return _down_to_path(request, "line-search")
    except KeyboardInterrupt:
        return _down_to_path(request, "kms")._replace(interrupted=True)
    if leaves_no_doubt(request, found, 46):
        return Outcome(found)
    other = _down_to_path(request, "line-search")
    return other._replace(circuit=shallowest([found, other.circuit]))


def _guarantee(request: Request) -> int | None:
    device, observer = request.topology, request.observer
    bounds = (depth_bound(device, line, None, observer) for line in _lines(request))
    return min((bound for bound in bounds if bound is not None), default=None)


def _has_no_path(request: Request) -> bool:
    own = request.topology.induced(range(request.n))
    return hamiltonian_path(own) is None


METHODS = (
    Method(
        name="steiner",
        summary="Eliminates qubits along Steiner trees, until the rest is a line of blocks",
        source="Wu et al. (2019), with the networks of de Brugière and Martiel (2023)",
        topologies="any connected graph",
        guarantee_text="linear where every qubit is next to a long path, as on heavy-hex",
        run=_steiner,
        guarantee=_guarantee,
        races=lambda r: _has_no_path(r) or (r.n <= 130 and not r.topology.is_complete),
        options=("finish",),
    ),
    Method(
        name="steiner-search",
        summary="The search of line-search, along a long path and the qubits beside it",
        source="refsynth",
        topologies="any connected graph",
        guarantee_text="none",
        run=_steiner_search,
        races=lambda r: r.n > 8 and affords_labels(r) and _has_no_path(r),
        searches=True,
    ),
)
