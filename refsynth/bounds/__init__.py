"""Lower bounds on depth and size, each with its reason.

Start with cuts.py and light_cone.py; each bound is a `Bound` with its reason.
"""

from refsynth.bounds.cut_rank import reversal_bounds
from refsynth.bounds.cuts import cut_bounds
from refsynth.bounds.growth import growth_bound
from refsynth.bounds.light_cone import (
    connection_bound,
    distance_bound,
    forward_cones,
    light_cone_bound,
    touched_wires_bound,
)
from refsynth.bounds.ones import layers_to_stretch, ones_bound
from refsynth.errors import InputError, refused
from refsynth.gf2 import BitMatrix
from refsynth.model import Target, Topology
from refsynth.model.code import Code
from refsynth.model.problem import AnyProblem, Bound, CodeProblem, Problem

__all__ = ["Bound", "lower_bound", "lower_bounds"]


def lower_bound(
    target: Target | Code,
    topology: Topology,
    *,
    ancillas: int = 0,
    allow_permutation: bool = False,
    place: bool = False,
) -> int:
    """A depth below which no circuit for this target exists on this device.

    For a matrix that means a circuit of CNOTs, and for a code one that prepares or encodes it. With
    `place` the circuit may choose its wires. The work grows as n^2 operations on rows.
    """
    return best_bound(_problem(target, topology, ancillas, allow_permutation, place)).value


def lower_bounds(
    target: Target | Code,
    topology: Topology,
    *,
    ancillas: int = 0,
    allow_permutation: bool = False,
    place: bool = False,
) -> list[Bound]:
    """The bounds on depth and size for this target, then for a typical one, then for the worst.

    For the worst there is one in each metric: the highest that is known for any target.
    """
    from refsynth.bounds.counting import counting_bounds, typical_cut_bounds
    from refsynth.bounds.scopes import as_worst_case, hard_targets, with_worst_cases

    problem = _problem(target, topology, ancillas, allow_permutation, place)
    bounds = [*_own_bounds(problem), *counting_bounds(problem)]
    if isinstance(problem, Problem):
        bounds += typical_cut_bounds(problem)
    for name, hard in hard_targets(problem):
        other = _problem(hard, topology, ancillas, allow_permutation, place)
        bounds += [as_worst_case(bound, name) for bound in _own_bounds(other)]
    return with_worst_cases(bounds)


def _problem(
    target: Target | Code, device: Topology, ancillas: int, permute: bool, place: bool
) -> AnyProblem:
    if not isinstance(target, Target | Code):
        given = refused(target, "matrix", "clifford")
        raise InputError(f"a bound is for a BitMatrix, a Clifford or a Code, not {given}")
    if not isinstance(device, Topology):
        raise InputError(f"a bound needs a Topology, not {refused(device, 'topology')}")
    if isinstance(target, Code):
        return CodeProblem(target, device, "depth", place or permute)
    problem = Problem(target, device, "depth", ancillas, permute)
    return problem.placed() if place else problem


def typical_bound(problem: Problem) -> int:
    """What all but 1 in 1,000 targets of this kind and size need. This one may need less."""
    from refsynth.bounds.counting import counting_bounds, typical_cut_bounds

    bounds = [*counting_bounds(problem), *typical_cut_bounds(problem)]
    wanted = ("typical", problem.metric)
    return max((b.value for b in bounds if (b.scope, b.metric) == wanted), default=0)


def best_bound(problem: AnyProblem) -> Bound:
    """The highest bound for this target in the problem's metric, with a witness if one ties."""
    if isinstance(problem, CodeProblem):
        from refsynth.bounds.codes import best_code_bound

        return best_code_bound(problem)
    # No circuit has fewer gates than layers, so a bound on depth also bounds the size.
    metrics = ("depth", problem.metric)
    bounds = [b for b in _rank_bounds(problem) if b.scope == "this" and b.metric in metrics]
    by_ranks = max((bound.value for bound in bounds), default=-1)
    if problem.metric == "size" or by_ranks < _most_by_spread(problem):
        cones = forward_cones(problem.target)
        bounds += [light_cone_bound(problem, cones), distance_bound(problem, cones)]
        if problem.metric == "size":
            bounds += [touched_wires_bound(problem), connection_bound(problem, cones)]
        known = max((bound.value for bound in bounds if bound.witness), default=-1)
        bounds += _crowding_bounds(problem, cones, known)
    return max(bounds, key=lambda bound: (bound.value, bound.witness is not None))


def _own_bounds(problem: AnyProblem) -> list[Bound]:
    if isinstance(problem, CodeProblem):
        from refsynth.bounds.codes import code_bounds

        return code_bounds(problem)
    cones = forward_cones(problem.target)
    return [
        distance_bound(problem, cones),
        light_cone_bound(problem, cones),
        *_crowding_bounds(problem, cones),
        *_rank_bounds(problem),
        touched_wires_bound(problem),
        connection_bound(problem, cones),
    ]


def _most_by_spread(problem: Problem) -> int:
    """No bound by distance, light cones, growth or ones is above this."""
    device, n = problem.placed_on or problem.topology, problem.n
    by_ones = layers_to_stretch(1, n * n)
    if device.is_complete:
        return max(by_ones, 1)
    diameter = problem.width if device.kind == "graph" or not n else len(device.shells(1))
    return max(by_ones, diameter + (n - 1).bit_length())


def _crowding_bounds(problem: Problem, cones: list[int], known: int = -1) -> list[Bound]:
    """The bounds by growth and by ones, unless they cannot pass the one `known`."""
    bounds, widest = [], max(map(int.bit_count, cones), default=0)
    if not (problem.placed_on or problem.topology).is_complete:
        bounds.append(growth_bound(problem, cones))
    if isinstance(problem.target, BitMatrix) and known < layers_to_stretch(1, widest * problem.n):
        bounds.append(ones_bound(problem.target))
    return bounds


def _rank_bounds(problem: Problem) -> list[Bound]:
    return [] if problem.allow_permutation else cut_bounds(problem) + reversal_bounds(problem)
