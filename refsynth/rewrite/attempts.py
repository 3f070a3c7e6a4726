"""The independent attempts that `optimize` makes at a whole circuit, for each effort."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import starmap
from typing import NamedTuple

from refsynth.engine.effort import BLOCK_DESCENTS, PARITY_SEARCHES, SCHEDULING_ROUNDS
from refsynth.model import Effort
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import defining_operations, rewritten
from refsynth.model.program.timing import (
    Clock,
    ProgramMetric,
    Timings,
    two_qubit_depth,
    two_qubit_size,
)
from refsynth.rewrite.commutation import cancel_inverses, tightened
from refsynth.rewrite.parities.parity_search import MOST_WIRES, ParitySearch, rebuilt_segments
from refsynth.rewrite.replacement import Draft, Opening, Rules, replace_pieces, unitary_segments
from refsynth.rewrite.zero_wires import drop_idle_cnots, rebuild_with_zeros, starting_table


class Attempt(NamedTuple):
    """Rebuild with the zero wires if there is a `table`, then run the `search` if there is one."""

    operations: Sequence[Operation]
    rules: Rules
    effort: Effort
    seed: int
    search: ParitySearch | None = None
    table: Sequence[int] | None = None


def attempts_at(
    program: Program, rules: Rules, effort: Effort, seed: int, zero_wires: tuple[int, ...]
) -> Iterator[Attempt]:
    """Every attempt that the effort pays for, with and without the help of the zero wires."""

    def swap_as_cnots(operation: Operation) -> list[Operation]:
        is_swap = operation.name == "swap" and operation.is_bare
        return (is_swap and defining_operations(operation)) or [operation]

    n = program.num_qubits
    by_parities = not rules.routed and (rules.metric == "depth" or effort == "best")
    searches = (
        [None] if not by_parities else [None, *starmap(ParitySearch, PARITY_SEARCHES[effort])]
    )
    lowered = rewritten(program, swap_as_cnots)
    for version in [program] if lowered is program else [lowered, program]:
        operations: Sequence[Operation] = version.operations
        for index, search in enumerate(searches):
            yield Attempt(operations, rules, effort, seed + index, search)
        table = starting_table(operations, n, zero_wires) if zero_wires else []
        if any(row != 1 << wire for wire, row in enumerate(table)):
            operations = drop_idle_cnots(operations, table)
            for index, search in enumerate(searches if n <= MOST_WIRES else [None]):
                encoded = None if rules.routed else table
                yield Attempt(operations, rules, effort, seed + index, search, encoded)


def draft_cost(
    program: Program, metric: ProgramMetric = "depth"
) -> Callable[[Draft], tuple[int, ...]]:
    """How drafts of `program` rank. The first entry says whether one breaks a promise."""
    if metric != "depth":
        return partial(_two_qubit_cost, metric)
    n, t_depth = program.num_qubits, Clock(Timings()).run(program.operations).t_depth
    # Other tools count a SWAP as one step. The depth must not rise by their count either.
    plain, weighted = Timings(swap_steps=1), Timings()
    plain_depth = Clock(plain).run(program.operations).depth
    joint_depth = two_qubit_depth(program.operations)
    has_swaps = any(operation.name == "swap" for operation in program.distinct_operations)

    def cost(draft: Draft) -> tuple[int, ...]:
        clock = Clock(weighted).run(draft.operations)
        rose = clock.t_depth > t_depth or two_qubit_depth(draft.operations) > joint_depth
        rose |= has_swaps and Clock(plain).run(draft.operations).depth > plain_depth
        size = sum(weighted[op].steps for op in draft.operations if len(op.qubits) > 1)
        return rose, clock.depth, size, len(draft.operations), draft.outputs != list(range(n))

    return cost


def _two_qubit_cost(metric: ProgramMetric, draft: Draft) -> tuple[int, ...]:
    depth, size = two_qubit_depth(draft.operations), two_qubit_size(draft.operations)
    moves = draft.outputs != sorted(draft.outputs)
    return 0, size * (metric == "size"), depth, size, len(draft.operations), moves


def run_attempt(attempt: Attempt, report: Callable[[float], None] = lambda _: None) -> Draft:
    """The circuit that one attempt ends with. `report` hears what share of the work is done."""
    operations, rules, effort, seed, search, table = attempt
    draft = Draft(cancel_inverses(operations), list(range(rules.num_qubits)))
    if table is not None:
        draft = rebuild_with_zeros(draft.operations, table, rules, BLOCK_DESCENTS[effort], seed)
    if search is not None:
        pieces = unitary_segments(draft.operations)

        def propose(opening: Opening) -> Iterator[Draft]:
            return rebuilt_segments(
                opening, search, seed, lambda share: report((opening.number + share) / len(pieces))
            )

        draft = draft.then(replace_pieces(pieces, rules, propose))
    return scheduled(draft, rules, "fast" if search is None and table is None else effort)


def scheduled(draft: Draft, rules: Rules, effort: Effort) -> Draft:
    """The draft with its gates moved through one another where that saves time."""
    rounds, most = SCHEDULING_ROUNDS[effort], rules.most_two_qubit_depth
    operations = tightened(draft.operations, rules.most_t_depth, rounds, most, rules.timings())
    return Draft(operations, draft.outputs)
