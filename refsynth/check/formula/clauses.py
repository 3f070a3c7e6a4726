"""Clauses over numbered variables, and those for the gates of one step.

As in DIMACS, the literal -v is the negation of v.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations

from refsynth.errors import UndecidedError
from refsynth.gf2 import BitMatrix
from refsynth.model import Pair
from refsynth.model.problem import AnyProblem, Metric

TRUE, FALSE = 1, -1


class FormulaTooLargeError(UndecidedError):
    """The formula would take too much memory to build, and far too long to solve."""


class Formula:
    """A formula under construction, and the variables from which a circuit can be read.

    `gates[t][pair]` says that step t has that gate. `endings[k][wire, choice]` says that output k
    is on that wire, where `choice` numbers the one-qubit gates that end a Clifford circuit. For a
    Clifford, `axes[t][wire]` are the x and z bits of the Pauli at that wire's end of its gate.
    """

    def __init__(self) -> None:
        self.clauses: list[tuple[int, ...]] = [(TRUE,)]
        self.num_variables = 1
        self.gates: list[dict[Pair, int]] = []
        self.axes: list[list[Pair]] = []
        self.endings: list[dict[Pair, int]] = []

    def variable(self) -> int:
        """A new variable."""
        self.num_variables += 1
        return self.num_variables

    def require(self, *literals: int) -> None:
        """At least one of the literals holds."""
        if TRUE not in literals:
            if FALSE in literals:
                literals = tuple([literal for literal in literals if literal != FALSE])
            self.clauses.append(literals or (FALSE,))

    def at_most_one(self, literals: Iterable[int]) -> None:
        """No two of the literals hold."""
        for first, second in combinations(literals, 2):
            self.require(-first, -second)

    def any_of(self, literals: list[int]) -> int:
        """A literal that holds exactly if one of `literals` does."""
        if len(literals) <= 1:
            return literals[0] if literals else FALSE
        some = self.variable()
        self.require(-some, *literals)
        for literal in literals:
            self.require(-literal, some)
        return some

    def equal_if(self, condition: int, a: int, b: int) -> None:
        """If `condition` holds, then a = b."""
        self.require(-condition, -a, b)
        self.require(-condition, a, -b)

    def sum_if(self, condition: int, total: int, a: int, b: int) -> None:
        """If `condition` holds, then `total` = a + b modulo 2."""
        self.require(-condition, -a, -b, -total)
        self.require(-condition, -a, b, total)
        self.require(-condition, a, -b, total)
        self.require(-condition, a, b, -total)


def literal_if(literal: int, bit: int) -> int:
    """The literal if the lowest bit of `bit` is set, and otherwise its negation."""
    return literal if bit & 1 else -literal


def estimated_clauses(problem: AnyProblem, steps: int) -> int:
    """About how many clauses the formula has. It is only used to refuse or budget the work."""
    width, is_linear = problem.width, isinstance(problem.target, BitMatrix)
    degrees = [mask.bit_count() for mask in problem.topology.neighbour_masks]
    arcs = sum(degrees)
    clashes = arcs * arcs if problem.metric == "size" else sum(d * d for d in degrees)
    state = width * (8 * arcs + 4 * width if is_linear else 4 * arcs + 44 * width)
    places = problem.n**2 + width if problem.allow_permutation else width
    return steps * (clashes + state) + places * width * (2 if is_linear else 24)


def add_step(
    formula: Formula, pairs: Sequence[Pair], width: int, metric: Metric, *, are_cnots: bool
) -> tuple[list[int], list[int]]:
    """Add a step. Returns, for each wire, whether it is the first and the second of some gate.

    Its rules leave out rearrangements of the same circuit, but keep at least one. Take one with the
    fewest gates among those within the limit. For depth, put each gate as early as its wires allow.
    For size, sort neighbouring gates that commute. In neither case do two neighbouring gates
    cancel, since the circuit would not be smallest.
    """
    gates = {pair: formula.variable() for pair in pairs}
    ends: list[list[int]] = []
    for end in (0, 1):
        on_wire = [[gates[pair] for pair in pairs if pair[end] == wire] for wire in range(width)]
        ends.append([formula.any_of(literals) for literals in on_wire])
        for literals in on_wire if metric == "depth" else ():
            formula.at_most_one(literals)
    for first, second in zip(*ends, strict=True):
        formula.require(-first, -second)
    if metric == "size":
        formula.at_most_one(gates.values())
    for before in formula.gates[-1:]:
        for pair, gate in gates.items():
            leaders = [g for p, g in before.items() if _may_lead(p, pair, metric, are_cnots)]
            formula.require(-gate, *leaders)
    formula.gates.append(gates)
    return ends[0], ends[1]


def _may_lead(earlier: Pair, later: Pair, metric: Metric, are_cnots: bool) -> bool:
    """Every gate after the first step needs such a gate in the step before it."""
    if earlier == later:
        return not are_cnots
    share_a_wire = earlier[0] in later or earlier[1] in later
    if metric == "depth":
        return share_a_wire
    commute = earlier[0] != later[1] and earlier[1] != later[0] if are_cnots else not share_a_wire
    return not commute or earlier < later


def format_dimacs(
    num_variables: int, clauses: Sequence[Sequence[int]], comments: Sequence[str] = ()
) -> str:
    """The text of a .cnf file, which every SAT solver reads."""
    header = [*(f"c {comment}" for comment in comments), f"p cnf {num_variables} {len(clauses)}"]
    return "\n".join([*header, *(f"{' '.join(map(str, clause))} 0" for clause in clauses), ""])
