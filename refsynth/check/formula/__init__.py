"""The formula that says "some circuit for this problem takes at most this many steps".

A step is a layer, or a single gate if the metric is size. The solver and the checker of
certificates both build the formula here, so it is part of the trusted core. Stored certificates
name its variables: any change to the clauses needs a new version of that format.

The formula for CNOT circuits has one variable for each gate and each matrix entry of each step. It
follows the matrix, and also its inverse transpose, on which every CNOT acts with control and target
exchanged. The second copy adds nothing in logic, but lets the solver reason from both. clifford.py
has the formulas for Cliffords and encoders.
"""

from collections.abc import Sequence
from typing import NamedTuple

from refsynth.check.formula.clauses import (
    TRUE,
    Formula,
    FormulaTooLargeError,
    add_step,
    estimated_clauses,
    literal_if,
)
from refsynth.check.formula.clifford import clifford_formula, code_formula
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits
from refsynth.model import Topology
from refsynth.model.problem import AnyProblem, CodeProblem, Metric

__all__ = ["Formula", "FormulaTooLargeError", "Track", "formula_of", "rows_formula"]

MAX_CLAUSES = 1_500_000


def formula_of(problem: AnyProblem, steps: int) -> Formula:
    """Satisfiable if and only if a circuit for `problem` has depth, or size, at most `steps`."""
    if (estimate := estimated_clauses(problem, steps)) > MAX_CLAUSES:
        raise FormulaTooLargeError(
            f"the formula for {problem.metric} {steps} would have about {estimate:,} clauses,"
            f" and the limit is {MAX_CLAUSES:,}"
        )
    if isinstance(problem, CodeProblem):
        return code_formula(problem, steps)
    if not isinstance(problem.target, BitMatrix):
        return clifford_formula(problem, problem.target, steps)
    tracks = tracks_of(problem.target, problem.width, problem.clean)
    permuted = problem.n if problem.allow_permutation else 0
    return rows_formula(tracks, problem.topology, problem.metric, steps, permuted)


class Track(NamedTuple):
    """The rows of `start` must become `goal`, in the entries that the masks `known` select.

    On a `dual` track, each CNOT adds its target's row into its control's.
    """

    start: BitMatrix
    goal: Sequence[int]
    known: Sequence[int]
    dual: bool = False


def tracks_of(matrix: BitMatrix, width: int, clean: range) -> list[Track]:
    """The two tracks of a target. What a wire that starts at zero would feed does not matter."""
    wires = range(width)
    live = [wire for wire in wires if wire not in clean]
    identity, goal = BitMatrix.identity(width), matrix.padded(width)
    dual_known = [0 if wire in clean else -1 for wire in wires]
    return [
        Track(identity.submatrix(wires, live), goal.submatrix(wires, live).rows, [-1] * width),
        Track(identity, goal.inverse().transpose().rows, dual_known, dual=True),
    ]


def rows_formula(
    tracks: Sequence[Track], device: Topology, metric: Metric, steps: int, permuted: int = 0
) -> Formula:
    """At most `steps` steps take each track to its goal, its first `permuted` rows in any order."""
    formula, width = Formula(), device.num_qubits
    arcs = [(c, t) for c in range(width) for t in set_bits(device.target_masks[c])]
    roles = [add_step(formula, arcs, width, metric, are_cnots=True) for _ in range(steps)]
    for output in range(width):
        wires = range(permuted) if output < permuted else [output]
        places = {(wire, 0): formula.variable() if output < permuted else TRUE for wire in wires}
        formula.require(*places.values())
        formula.endings.append(places)
    for wire in range(permuted):
        formula.require(*(places[wire, 0] for places in formula.endings[:permuted]))
    for track in tracks:
        for column in range(track.start.num_columns):
            bits = [literal_if(TRUE, row >> column) for row in track.start.rows]
            for gates, (controls, targets) in zip(formula.gates, roles, strict=True):
                old, bits = bits, [formula.variable() for _ in bits]
                for wire, receives in enumerate(controls if track.dual else targets):
                    formula.equal_if(-receives, bits[wire], old[wire])
                for pair, gate in gates.items():
                    giver, taker = pair[::-1] if track.dual else pair
                    formula.sum_if(gate, bits[taker], old[taker], old[giver])
            for places, goal, known in zip(formula.endings, track.goal, track.known, strict=True):
                for (wire, _), is_there in places.items() if known >> column & 1 else ():
                    formula.require(-is_there, literal_if(bits[wire], goal >> column))
    return formula
