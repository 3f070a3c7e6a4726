"""The shipped tables of boxes: each entry solves its instance, and no shallower box does."""

from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from typing import NamedTuple

from proofs.box_arrays import EVERY_ENTRY, bases
from proofs.claim import Claim, require
from refsynth.bounds.counting import gaussian_binomial, general_linear_order
from refsynth.exact.boxes import box_exists
from refsynth.exact.budget import Budget
from refsynth.gf2 import BitMatrix
from refsynth.model import Topology
from refsynth.model.gate import apply_cnots, cnot_depth
from refsynth.synth.blocks.local_graph import Gates
from refsynth.synth.blocks.problems import instance_count, instance_rows
from refsynth.synth.blocks.store import box_table, shipped_tables
from refsynth.synth.blocks.table import NO_INSTANCE, BoxTable

_MOST_CONFLICTS = 20_000_000


class Entry(NamedTuple):
    table: BoxTable
    number: int
    rows: list[int]
    box: Gates

    def __str__(self) -> str:
        return f"instance {self.number} of Problem {self.table.problem} on {self.table.graph}"


def entries(sizes: tuple[int, ...], samples: int | None = None) -> Iterator[Entry]:
    """All the entries of the tables for these block sizes, or a seeded sample of each table."""
    for problem, graph in shipped_tables():
        if (p := graph.upper) in sizes:
            table = box_table(problem, graph)
            numbers = [
                i for i in range(instance_count(problem, graph)) if table.depths[i] != NO_INSTANCE
            ]
            expected = (gaussian_binomial(2 * p, p), 1 << p * p, general_linear_order(p))[
                problem - 1
            ]
            require(len(numbers) == expected, f"a table of Problem {problem} lacks instances")
            for number in numbers if samples is None else Random(0).sample(numbers, samples):
                rows = _in_another_basis(problem, p, instance_rows(problem, graph, number), number)
                yield Entry(table, number, rows, table.box(rows))


def _in_another_basis(problem: int, p: int, rows: list[int], number: int) -> list[int]:
    """Problems 1 and 2 ask the same of an instance whatever the basis of each half's columns."""
    if problem == 3:
        return rows
    low, high = bases(p)[number % 61], bases(p)[number % 59]
    return [low[row % (1 << p)] | high[row >> p] << p for row in rows]


def valid(chosen: Callable[[], Iterator[Entry]], gates_dropped: int = 0) -> None:
    """The box stays on its graph, has the depth in the table, and reaches the problem's goal."""
    for entry in chosen():
        table, number, rows, box = entry
        box, p = box[gates_dropped:], table.graph.upper
        apply_cnots(rows, box)
        if table.problem == 3:
            solved = rows == [1 << wire for wire in range(p)]
        else:
            solved = not any(row >> p for row in rows[:p]) and not any(
                r % (1 << p) for r in rows[p:]
            )
        on_graph = all((min(gate), max(gate)) in table.graph.edges for gate in box)
        if not (solved and on_graph and cnot_depth(box, len(rows)) == table.depths[number]):
            require(False, f"the box for {entry} is wrong")


def optimal(chosen: Callable[[], Iterator[Entry]], layers_added: int = 0) -> None:
    """Z3 finds no box with one layer fewer."""
    for entry in chosen():
        table, _, rows, box = entry
        graph = Topology.from_edges(table.graph.edges, len(rows))
        matrix = BitMatrix(rows, table.graph.upper if table.problem == 1 else len(rows))
        if depth := cnot_depth(box, len(rows)) + layers_added:
            beaten = box_exists(table.problem, matrix, graph, depth - 1, Budget(_MOST_CONFLICTS))
            require(not beaten, f"{entry} has a box of depth {depth - 1}")


def _valid(name: str, sizes: tuple[int, ...], samples: int | None, slow: bool = False) -> Claim:
    proof = partial(valid, partial(entries, sizes, samples))
    return Claim(name, "sampled" if samples else "bounded", proof, partial(proof, 1), slow)


def _optimal(name: str, size: int, samples: int | None, slow: bool = False) -> Claim:
    proof = partial(optimal, partial(entries, (size,), samples))
    return Claim(name, "sampled" if samples else "bounded", proof, partial(proof, 1), slow)


VALID = (
    _valid("Every box for blocks of 2 and 3 is valid", (2, 3), None),
    *EVERY_ENTRY,
    _valid("Sampled boxes for blocks of 4 are valid", (4,), 300),
    _valid("Every box for blocks of 4 is valid", (4,), None, slow=True),
)
CLAIMS = (
    *VALID,
    _optimal("Every box for blocks of 2 is optimal", 2, None),
    _optimal("Sampled boxes for blocks of 3 are optimal", 3, 10),
    _optimal("Sampled boxes for blocks of 4 are optimal", 4, 1),
    _optimal("More sampled boxes for blocks of 4 are optimal", 4, 10, slow=True),
)
