"""Every entry of the tables for blocks of 4, checked on arrays so that it takes seconds.

The shipped code numbers every instance of Problems 1 and 2, and looks up each of Problem 2 in one
table. The stored moves of all tables are then replayed here. box_tables.py has the slow claim in
which the shipped code also walks through every box of Problems 1 and 3.
"""

from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from proofs.claim import Claim, require
from proofs.loops import broken
from refsynth.bounds.counting import gaussian_binomial, general_linear_order
from refsynth.gf2 import random_invertible
from refsynth.gf2.rows import combine
from refsynth.model.gate import apply_cnots
from refsynth.synth.blocks.local_graph import LAYOUTS, LocalGraph, layers_of
from refsynth.synth.blocks.problems import subspace_number
from refsynth.synth.blocks.store import box_table, shipped_tables
from refsynth.synth.blocks.table import NO_INSTANCE, BoxTable

Rows = NDArray[np.uint8]
"""Entry [i, w] is row w of instance i."""
P = 4
_UNITS = np.array([1 << k for k in range(P)], np.uint8)


@cache
def _echelon_forms() -> Rows:
    """One matrix for each column space of rank P on 2P wires, in lexicographic order."""
    forms, ranks = np.zeros((1, 0), np.uint8), np.zeros(1, np.intp)
    for left in reversed(range(2 * P)):
        rows, new = np.arange(1 << P), 1 << ranks[:, None]
        parent, row = np.nonzero((rows == new) | (rows < new) & (ranks[:, None] + left >= P))
        forms = np.column_stack([forms[parent], row.astype(np.uint8)])
        ranks = ranks[parent] + (row >> ranks[parent])
    require(len(forms) == gaussian_binomial(2 * P, P), "a column space is missing")
    return forms


def _squares() -> Rows:
    """Every P x P matrix, in the order of its packed rows."""
    return (np.arange(1 << P * P)[:, None] >> P * np.arange(P) & (1 << P) - 1).astype(np.uint8)


def _exchanges() -> Rows:
    """[[A, I], [I, 0]] for every A."""
    top = _squares() | _UNITS << P
    return np.hstack([top, np.broadcast_to(_UNITS, top.shape)])


@cache
def bases(p: int) -> list[list[int]]:
    """Seeded changes of basis, each as the image of every row."""
    matrices = (random_invertible(p, seed) for seed in range(61))
    return [[combine(row, matrix.rows) for row in range(1 << p)] for matrix in matrices]


def _in_another_basis(rows: Rows) -> list[list[int]]:
    """With a seeded change of basis on each half of the columns."""
    images, numbers = np.array(bases(P), np.uint8), np.arange(len(rows))[:, None]
    low, high = images[numbers % 61, rows % (1 << P)], images[numbers % 59, rows >> P]
    changed: list[list[int]] = (low | high << P).tolist()
    return changed


def _span_keys(rows: Rows) -> NDArray[np.uint64]:
    """A seeded number for each vector, summed over the column space."""
    weights = np.random.default_rng(0).integers(1 << 59, size=1 << 2 * P, dtype=np.uint64)
    span: list[Rows] = []
    for k in range(P):
        column = np.packbits((rows >> k & 1).ravel())
        span += [column, *(column ^ vector for vector in span)]
    return sum((weights[vector] for vector in span[1:]), weights[span[0]])


@cache
def _spaces() -> tuple[NDArray[np.uint64], NDArray[np.intp]]:
    """The keys of all column spaces, rising, and the number of each."""
    keys, numbers = np.unique(_span_keys(_echelon_forms()), return_index=True)
    require(len(keys) == len(_echelon_forms()), "two column spaces have one key")
    return keys, numbers


def _after(rows: Rows, graph: LocalGraph, moves: NDArray[np.intp]) -> Rows:
    """Each instance after the layer of its move, which must be a layer of the graph."""
    layers, arcs = layers_of(graph), set(graph.arcs)
    controls = np.full((len(layers), graph.wires), graph.wires, np.intp)
    for move in np.flatnonzero(np.bincount(moves)):
        ends = [wire for gate in layers[move] for wire in gate]
        require(len(set(ends)) == len(ends) and arcs >= set(layers[move]), f"{move} is no layer")
        for control, target in layers[move]:
            controls[move, target] = control
    with_zero = np.pad(rows, ((0, 0), (0, 1)))
    return rows ^ np.take_along_axis(with_zero, controls[moves], axis=1)


def _is_valid(table: BoxTable, layers_dropped: int) -> bool:
    depths, moves = np.frombuffer(table.depths, np.uint8), np.array(table.moves, np.intp)
    if table.problem == 2:
        rows, planes = _exchanges(), moves.reshape(-1, len(depths))
        for plane in planes[layers_dropped:]:
            rows = _after(rows, table.graph, plane)
        is_diagonal = not (rows[:, :P] >> P).any() and not (rows[:, P:] << P).any()
        return is_diagonal and len(planes) <= table.worst_depth
    # A first layer leads to an instance of one layer fewer, and an instance of none is solved.
    if table.problem == 1:
        rows, (keys, numbers) = _echelon_forms(), _spaces()
        reached = numbers[np.searchsorted(keys, _span_keys(_after(rows, table.graph, moves)))]
        is_solved, count = ~rows[:, P:].any(axis=1), len(rows)
    else:
        rows = _squares()
        reached = _after(rows, table.graph, moves) @ (1 << P * np.arange(P))
        is_solved, count = (rows == _UNITS).all(axis=1), general_linear_order(P)
    is_instance, gains = depths != NO_INSTANCE, depths[reached] + 1 + layers_dropped == depths
    return bool(
        is_instance.sum() == count and np.where(depths, gains, is_solved)[is_instance].all()
    )


def every_entry_is_valid(layers_dropped: int = 0) -> None:
    for problem, graph in shipped_tables():
        if graph.upper == P:
            is_valid = _is_valid(box_table(problem, graph), layers_dropped)
            require(is_valid, f"the table of Problem {problem} on {graph} has a wrong entry")


def every_space_has_its_number() -> None:
    for number, rows in enumerate(_in_another_basis(_echelon_forms())):
        if subspace_number(rows, P) != number:
            require(False, f"column space {number} gets another number")


def every_exchange_is_found() -> None:
    table = box_table(2, LAYOUTS["4-qubit all-to-all"])
    for number, rows in enumerate(_in_another_basis(_exchanges())):
        apply_cnots(rows, table.solve(rows))
        if max(rows[:P]) >> P or any(row % (1 << P) for row in rows[P:]):
            require(False, f"the box for instance {number} of Problem 2 is wrong")


EVERY_ENTRY = (
    Claim(
        "Every entry of the tables for blocks of 4 leads to its goal within their depth",
        "bounded",
        every_entry_is_valid,
        partial(every_entry_is_valid, 1),
    ),
    Claim(
        "Every instance of Problem 1 on blocks of 4 gets the number of its entry",
        "bounded",
        every_space_has_its_number,
        broken(every_space_has_its_number, subspace_number, "return number", "return number % 999"),
    ),
    Claim(
        "Every instance of Problem 2 on blocks of 4 gets the box of its entry",
        "bounded",
        every_exchange_is_found,
        broken(every_exchange_is_found, BoxTable.solve, "moves[number ::", "moves[number % 999 ::"),
    ),
)
