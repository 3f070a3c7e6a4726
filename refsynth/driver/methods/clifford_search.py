"""Registry entries for Clifford operators: the searches."""

from dataclasses import replace
from functools import partial

from refsynth.device.lineup import lineup_of
from refsynth.device.path import hamiltonian_path
from refsynth.driver.method import Method, Outcome, Request
from refsynth.driver.methods.clifford import maslov_yang_depth
from refsynth.driver.methods.line import needs_path
from refsynth.driver.methods.search import affords_labels, by_labels, leaves_no_doubt
from refsynth.driver.methods.size_search import size_search_races
from refsynth.driver.placement import run_method
from refsynth.driver.registry import method_named
from refsynth.errors import InputError, NotConvergedError, shown
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.circuit import shallowest
from refsynth.model.target import is_sparse
from refsynth.search.clifford.local_frame import find_linear_frame, in_linear_frame
from refsynth.search.clifford.off_path import synthesize_on_long_path
from refsynth.search.effort import (
    CLIFFORD_LINE_WORK,
    CLIFFORD_WEIGHT_UP_TO,
    CLIFFORD_WEIGHT_WORK,
)


def _beam(request: Request, usual: int) -> int:
    """The limit keeps the arrays of a search within about a gigabyte."""
    if "beam" not in request.options:
        return usual
    beam, most = request.whole_option("beam", usual, least=1), max(2**20 // (request.n + 8) ** 2, 1)
    if beam > max(usual, most):
        raise InputError(f"beam must be at most {max(usual, most)} here, not {shown(beam)}")
    return beam


def _search_on_line(request: Request, target: Clifford) -> Circuit:
    from refsynth.search.clifford.line_search import search_clifford_line

    n = target.num_qubits
    usual = max(1, min(CLIFFORD_LINE_WORK[request.effort] // max(n, 16) ** 2, 50 * n))
    beam = _beam(request, usual)
    task = replace(request, target=target, topology=Topology.line(n), allow_permutation=False)
    networks = run_method(method_named("maslov-yang"), task).circuit
    try:
        return shallowest(
            [search_clifford_line(target, beam, request.seed, request.observer), networks]
        )
    except NotConvergedError:
        return networks


def _on_a_path(request: Request) -> Circuit:
    target, device = request.clifford, request.topology
    if (path := hamiltonian_path(device)) is None:
        return synthesize_on_long_path(
            target, device, partial(_search_on_line, request), request.seed
        )
    return _search_on_line(request, target.restricted(path)).on_wires(path, request.n)


def _line_search(request: Request) -> Circuit:
    """The search for a plain path is the quicker on one, and the surer on a sparse operator."""
    lineup = lineup_of(request.topology)
    is_whole_strip = len(lineup.edges) == len(request.topology.edges) and not needs_path(request)
    if lineup.is_path or (is_sparse(request.clifford) and not is_whole_strip):
        return _on_a_path(request)
    try:
        found = by_labels(request, "clifford-line-search", _beam(request, 0))
    except NotConvergedError:
        return _on_a_path(request)
    # A dense operator is promised 5n layers at the least, so this also keeps the guarantee.
    if leaves_no_doubt(request, found, 37):
        return found
    return shallowest([found, _on_a_path(request)])


def _line_search_depth(request: Request) -> int | None:
    if needs_path(request):
        return None
    return maslov_yang_depth(replace(request, allow_permutation=False))


def _greedy(request: Request) -> Circuit:
    from refsynth.search.clifford.weight_search import search_clifford_greedily

    n, work = max(request.n, 1), CLIFFORD_WEIGHT_WORK[request.effort]
    # A sparse operator needs few layers, so it can afford more states in each.
    price = 2 * n**2 if is_sparse(request.clifford) else n**3
    beam = _beam(request, max(2, work // max(price, 500 + 25 * n)))
    layers = request.whole_option("max_layers", min(8 * n, 12 + 50 * work // n**3))
    return search_clifford_greedily(
        request.clifford, request.topology, beam, layers, request.seed, request.allow_permutation
    )


def _is_left_to_size_search(request: Request) -> bool:
    return request.goal.max_depth is None and size_search_races(request)


def _greedy_races(request: Request) -> bool:
    if _is_left_to_size_search(request):
        return False
    dense, sparse = CLIFFORD_WEIGHT_UP_TO[request.effort]
    if dense and request.n <= (dense if request.topology.is_complete else dense // 2 + 1):
        return True
    return 0 < request.n <= sparse and is_sparse(request.clifford)


def _needs_linear_core(request: Request) -> str | None:
    if find_linear_frame(request.clifford) is None:
        return "needs a CNOT circuit between two layers of one-qubit gates"
    return None


def _linear_core(request: Request) -> Outcome:
    if (framed := find_linear_frame(request.clifford)) is None:
        raise NotConvergedError("the operator has no linear core")
    task = replace(request, target=framed.core.matrix, given=None, one_qubit_gates=False)
    inner = run_method(method_named("auto"), task)
    circuit = in_linear_frame(inner.circuit, framed, request.clifford)
    return Outcome(circuit, interrupted=inner.interrupted)


METHODS = (
    Method(
        name="clifford-linear",
        summary="Finds a linear map between one-qubit gates, and gives it to auto",
        source="refsynth",
        topologies="any",
        guarantee_text="none",
        run=_linear_core,
        refusal=_needs_linear_core,
        targets=("clifford",),
        searches=True,
    ),
    Method(
        name="clifford-greedy",
        summary="Beam search on the weight of the tableau; elimination ends it if it stalls",
        source="refsynth, after Webster, Koutsioumpas and Browne (2025)",
        topologies="any",
        guarantee_text="none",
        run=_greedy,
        races=_greedy_races,
        targets=("clifford",),
        options=("beam", "max_layers"),
        searches=True,
    ),
    Method(
        name="clifford-line-search",
        summary="Beam search that sorts the labels of a tableau; maslov-yang if that is shallower",
        source="refsynth",
        topologies="any",
        guarantee_text="with a Hamiltonian path: 7n - 6; Hadamard-free 5n",
        run=_line_search,
        guarantee=_line_search_depth,
        races=lambda r: (
            r.n > 2
            and affords_labels(r, is_clifford=True)
            and (r.n <= 6 or not r.topology.is_complete)
            and not _is_left_to_size_search(r)
        ),
        targets=("clifford",),
        options=("beam",),
        searches=True,
    ),
)
