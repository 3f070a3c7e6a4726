"""The space-depth trade-off: Jiang et al. (2020), Theorems 1.1 and 4.1.

With n ancillas for the result, (x, 0) goes to (x, Mx), and adding M^-1 of the second register to
the first leaves (0, Mx). Each product is looked up in tables of parities on the other ancillas,
as in the method of the Four Russians.

Section 4 fixes chunks of log(n)/2 columns, 2 log n chunks in a pass and 3n ancillas for each of s
workers, for n a power of 4. Here those three numbers are free, and the ones with the least
worst-case depth that fit are chosen. So any n and any m >= n will do. That plan comes first, then
the theorem and Lemma 4.2, then the tables of Lemmas 4.3 and 4.4.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice, takewhile
from math import isqrt
from typing import NamedTuple

from refsynth.errors import require_qubit_count
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Pair
from refsynth.model.circuit import shallowest
from refsynth.synth.full.fans import fan_in
from refsynth.synth.full.maslov_zindorf import synthesize_maslov_zindorf
from refsynth.synth.full.matchings import Cell, colour_edges
from refsynth.synth.full.permutation import PERMUTATION_DEPTH
from refsynth.synth.full.recurrences import ceil_log2, maslov_zindorf_bound


class Plan(NamedTuple):
    """In each pass, each of the `workers` looks up `chunks` chunks of `chunk` columns.

    The first worker adds straight to the result. The others add to n ancillas of their own, and
    while they clear those again, the first does a second share.
    """

    depth: int
    """The depth of one product, y += Mx."""
    workers: int
    chunk: int
    chunks: int

    @property
    def shares(self) -> int:
        """The number of shares in a pass."""
        return _shares(self.workers)

    def scratch(self, n: int, ancillas: int) -> int:
        """The ancillas that each share has for its tables and copies."""
        return _scratch(n, ancillas, self.workers)


@cache
def plan_for(n: int, ancillas: int, typical: bool = False) -> Plan:
    """The plan of least depth in the worst case, or on a `typical` random matrix.

    There are n >= 1 qubits and n or more ancillas. Either plan is right on every matrix.
    """
    plans = []
    for workers in _spread(min(ancillas // n, n)):
        scratch, shares = _scratch(n, ancillas, workers), _shares(workers)
        for chunk in range(1, n.bit_length() + 1):
            crowd = _typical_crowd(n, chunk) if typical else n
            each = -(-n // (chunk * shares))
            for passes in _spread(each):
                chunks = -(-each // passes)
                if (spare := scratch - chunks * table_wires(chunk)) >= 0:
                    depth = passes * _pass_depth(crowd, workers, chunk, chunks, spare)
                    plans.append(Plan(depth, workers, chunk, chunks))
    return min(plans)


def trade_off_bound(n: int, ancillas: int) -> int:
    """Two products and two layers to move the result: O(log n + n^2 / (m log n)). Theorem 4.1."""
    return 2 * plan_for(n, ancillas).depth + 2 if n else 0


def _typical_crowd(n: int, chunk: int) -> int:
    """The most random rows that want one entry of a table: the mean, 3 deviations, and 2 more."""
    mean = n >> chunk
    return min(n, mean + 3 * isqrt(mean) + 2)


def _pass_depth(crowd: int, workers: int, chunk: int, chunks: int, spare: int) -> int:
    """`crowd` rows want one entry of each table, and the copies that `spare` allows share them."""
    most = min(spare // chunks + 1, crowd)
    phases = 1 if workers == 1 else 2
    additions = min(
        2 * level + phases * max(chunks, -(-crowd // min(1 << level, most)))
        for level in range(ceil_log2(most) + 1)
    )
    tables = 2 * chunk if chunk > 1 else 0
    return tables + additions + (0 if workers == 1 else max(1, 2 * ceil_log2(workers - 1)))


def _shares(workers: int) -> int:
    return workers + 1 if workers > 1 else 1


def _scratch(n: int, ancillas: int, workers: int) -> int:
    return (ancillas - workers * n) // _shares(workers)


def _spread(most: int) -> list[int]:
    """1 to `most`: every number at first, and then in steps of about a sixteenth."""
    numbers = [1]
    while (following := numbers[-1] + 1 + numbers[-1] // 16) <= most:
        numbers.append(following)
    return numbers


def ancilla_bound(n: int, ancillas: int) -> int:
    """The depth that `synthesize_with_ancillas` never exceeds."""
    if ancillas < n:
        return maslov_zindorf_bound(n) + PERMUTATION_DEPTH
    return trade_off_bound(n, ancillas)


def synthesize_with_ancillas(
    matrix: BitMatrix, ancillas: int, allow_permutation: bool = False
) -> Circuit:
    """A circuit on at most n + `ancillas` wires, whose ancillas start and end at zero.

    Section 4 needs n ancillas for the result. With fewer, the paper uses none, and so does this:
    it gives the circuit of Maslov and Zindorf, the only case in which outputs may be permuted.
    """
    inverse, n = matrix.inverse(), matrix.num_qubits
    require_qubit_count(n + require_qubit_count(ancillas, "the ancilla budget"), "the circuit")
    if ancillas < n or matrix == BitMatrix.identity(n):
        return synthesize_maslov_zindorf(matrix, allow_permutation)
    plans = {plan_for(n, ancillas, typical)._replace(depth=0) for typical in (False, True)}
    return shallowest(_circuit(matrix, inverse, ancillas, plan) for plan in sorted(plans))


def _circuit(matrix: BitMatrix, inverse: BitMatrix, ancillas: int, plan: Plan) -> Circuit:
    """The two products and the move. Ancillas that no gate touches are left out."""
    n = matrix.num_qubits
    data, result, others = range(n), range(n, 2 * n), range(2 * n, n + ancillas)
    gates = add_product(matrix, data, result, others, plan)
    gates += add_product(inverse, result, data, others, plan)
    gates += [*zip(result, data, strict=True), *zip(data, result, strict=True)]
    place = places_of_used(gates, n)
    return Circuit.from_cnots(len(place), ((place[c], place[t]) for c, t in gates))


def places_of_used(gates: Iterable[Sequence[int]], n: int) -> dict[int, int]:
    """A new number for each of the n qubits, and for each ancilla that one of the gates is on."""
    used = sorted({*range(n), *(wire for gate in gates for wire in gate)})
    return {wire: index for index, wire in enumerate(used)}


def add_product(
    matrix: BitMatrix,
    inputs: Sequence[int],
    outputs: Sequence[int],
    blanks: Sequence[int],
    plan: Plan,
) -> list[Pair]:
    """Lemma 4.2: `outputs` += `matrix` @ `inputs`, pass by pass, leaving `blanks` at zero.

    Each pass is Corollary 4.5: the workers make their sums side by side, the sums are added to
    the outputs by fan-in, and all else is undone.
    """
    n = len(inputs)
    registers = [blanks[k * n : (k + 1) * n] for k in range(plan.workers - 1)]
    scratch, room = blanks[len(registers) * n :], plan.scratch(n, n + len(blanks))
    span = plan.chunk * plan.chunks
    gates: list[Pair] = []
    for first in range(0, n, span * plan.shares):
        starts = range(first, n, span)[: plan.shares]
        shares = [
            tabulate(matrix, inputs, range(n)[start : start + span], plan.chunk, own)
            for k, start in enumerate(starts)
            for own in [scratch[k * room : (k + 1) * room]]
        ]
        load = best_load(shares, phases=min(plan.workers, 2))
        prepare: list[Pair] = []
        additions = []
        for share, register in zip(shares, [outputs, outputs, *registers], strict=False):
            tables, edges = distribute(share, load)
            prepare += tables
            additions.append([(wire, register[row]) for wire, row in edges])
        partial = [gate for part in additions[2:] for gate in part]
        filled = {target for _, target in partial}
        gates += prepare + additions[0] + partial
        for row, output in enumerate(outputs):
            gates += fan_in([wires[row] for wires in registers if wires[row] in filled], output)
        gates += [gate for part in additions[1:] for gate in part] + prepare[::-1]
    return gates


def table_wires(chunk: int) -> int:
    """The ancillas that hold the sums of two or more of `chunk` inputs."""
    return (1 << chunk) - 1 - chunk


def copy_by_doubling(source: int, blanks: Sequence[int]) -> list[Pair]:
    """Copy a wire to k wires that hold zero, in depth ceil(log(k + 1))."""
    wires = [source, *blanks]
    return [(wires[i - (1 << i.bit_length() - 1)], wires[i]) for i in range(1, len(wires))]


def build_table(
    inputs: Sequence[int], wanted: Iterable[int], blanks: Iterator[int]
) -> tuple[list[Pair], dict[int, int]]:
    """Gates that put each `wanted` sum of k inputs on a wire, in depth k, and the wire of each.

    Step 1 of Lemma 4.4. A sum is a bit mask. Its wire gets a copy of its highest input, and then
    the sum of the others, which is in the table too. That takes no scratch wires beyond the table.
    """
    wire_of = {1 << index: wire for index, wire in enumerate(inputs)}
    needed = {value & (2 << index) - 1 for value in wanted for index in range(len(inputs))}
    gates = []
    for index, wire in enumerate(inputs):
        sums = sorted(value for value in needed if value >> index == 1 and value != 1 << index)
        wire_of.update((value, next(blanks)) for value in sums)
        gates += copy_by_doubling(wire, [wire_of[value] for value in sums])
        gates += [(wire_of[value ^ 1 << index], wire_of[value]) for value in sums]
    return gates, wire_of


class Share(NamedTuple):
    """The `gates` that build some tables, the rows that each wire serves, and the blanks left."""

    gates: list[Pair]
    users: dict[int, list[int]]
    spare: list[int]


def tabulate(
    matrix: BitMatrix, inputs: Sequence[int], columns: range, chunk: int, blanks: Sequence[int]
) -> Share:
    """One table for every `chunk` of the `columns`, with the sums that the rows want of it."""
    free = iter(blanks)
    gates: list[Pair] = []
    users: dict[int, list[int]] = {}
    for start in columns[::chunk]:
        width = min(chunk, columns.stop - start)
        values = [row >> start & (1 << width) - 1 for row in matrix.rows]
        table, wire_of = build_table(inputs[start : start + width], set(values), free)
        gates += table
        for row, value in enumerate(values):
            if value:
                users.setdefault(wire_of[value], []).append(row)
    return Share(gates, users, list(free))


def best_load(shares: Sequence[Share], phases: int) -> int:
    """How many rows one wire should serve, if the additions are made `phases` times.

    A lower load takes more copies, which cost depth and must fit into the spare wires.
    """
    tallies = [Counter(map(len, share.users.values())) for share in shares]
    most = max((count for tally in tallies for count in tally), default=1)
    rows = (Counter(row for rows in share.users.values() for row in rows) for share in shares)
    needs = max((count for tally in rows for count in tally.values()), default=1)

    def fits(load: int) -> bool:
        copies = (sum((count - 1) // load * k for count, k in tally.items()) for tally in tallies)
        return all(count <= len(share.spare) for count, share in zip(copies, shares, strict=True))

    loads = takewhile(fits, range(most, 0, -1))
    return min(loads, key=lambda load: phases * max(load, needs) + 2 * ceil_log2(-(-most // load)))


def distribute(share: Share, load: int) -> tuple[list[Pair], list[Cell]]:
    """Steps 2 and 3 of Lemma 4.4: the gates of the tables and their copies, and the additions.

    An addition is (wire, row). They come matching by matching, and no wire serves over `load` rows.
    """
    gates, spare, edges = list(share.gates), iter(share.spare), []
    for wire, rows in share.users.items():
        servers = [wire, *islice(spare, (len(rows) - 1) // load)]
        gates += copy_by_doubling(wire, servers[1:])
        edges += [(servers[index % len(servers)], row) for index, row in enumerate(rows)]
    return gates, [edge for matching in colour_edges(edges) for edge in matching]
