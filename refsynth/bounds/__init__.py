"""Lower bounds on depth and size, each with its reason.

Start with cuts.py and light_cone.py; each bound is a `Bound` with its reason.
"""

from refsynth.bounds.cut_rank import reversal_bounds
from refsynth.bounds.cuts import cut_bounds
from refsynth.bounds.light_cone import (
    connection_bound,
    distance_bound,
    forward_cones,
    light_cone_bound,
    touched_wires_bound,
)
from refsynth.model import Target, Topology
from refsynth.model.problem import Bound, Problem

__all__ = ["Bound", "lower_bound", "lower_bounds"]


def lower_bound(
    target: Target, topology: Topology, *, ancillas: int = 0, allow_permutation: bool = False
) -> int:
    """A depth below which no circuit for this target exists on this device.

    For a matrix that means a circuit of CNOTs. The work grows as n^2 operations on rows.
    """
    return best_bound(Problem(target, topology, "depth", ancillas, allow_permutation)).value


def lower_bounds(
    target: Target, topology: Topology, *, ancillas: int = 0, allow_permutation: bool = False
) -> list[Bound]:
    """Every bound that applies: on depth and size, for this target and for others of its size."""
    from refsynth.bounds.counting import counting_bounds, typical_cut_bounds

    problem = Problem(target, topology, "depth", ancillas, allow_permutation)
    cones = forward_cones(target)
    bounds = [
        distance_bound(problem, cones),
        light_cone_bound(problem, cones),
        *_rank_bounds(problem),
        touched_wires_bound(problem),
        connection_bound(problem, cones),
        *counting_bounds(problem),
        *typical_cut_bounds(problem),
    ]
    return sorted(bounds, key=lambda bound: (bound.scope != "this", bound.metric))


def typical_bound(problem: Problem) -> int:
    """What all but 1 in 1,000 targets of this kind and size need. This one may need less."""
    from refsynth.bounds.counting import counting_bounds, typical_cut_bounds

    bounds = [*counting_bounds(problem), *typical_cut_bounds(problem)]
    wanted = ("typical", problem.metric)
    return max((b.value for b in bounds if (b.scope, b.metric) == wanted), default=0)


def best_bound(problem: Problem) -> Bound:
    """The highest bound for this target in the problem's metric, with a witness if one ties."""
    device = problem.topology
    # No circuit has fewer gates than layers, so a bound on depth also bounds the size.
    metrics = ("depth", problem.metric)
    bounds = [b for b in _rank_bounds(problem) if b.scope == "this" and b.metric in metrics]
    by_ranks = max((bound.value for bound in bounds), default=-1)
    diameter = problem.width if device.kind == "graph" or not problem.n else len(device.shells(1))
    if problem.metric == "size" or by_ranks < max(diameter, problem.n.bit_length()):
        cones = forward_cones(problem.target)
        bounds += [light_cone_bound(problem, cones), distance_bound(problem, cones)]
        if problem.metric == "size":
            bounds += [touched_wires_bound(problem), connection_bound(problem, cones)]
    return max(bounds, key=lambda bound: (bound.value, bound.witness is not None))


def _rank_bounds(problem: Problem) -> list[Bound]:
    return [] if problem.allow_permutation else cut_bounds(problem) + reversal_bounds(problem)
