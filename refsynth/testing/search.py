"""Asking a port case after case, and shrinking the first one that it fails.

The shrinker tries simpler operators that resemble the failed one. Matrices are handled as Clifford
operators, so one set of moves serves every kind. Each move adds gates, and so keeps the operator
valid.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple, Protocol

from refsynth.check import CheckError, Witness
from refsynth.errors import InputError, counted, listed
from refsynth.formats.json.oracle import Case
from refsynth.gf2.rows import transpose_rows
from refsynth.model import Circuit, Clifford, Observer, Trace
from refsynth.model.pauli import conjugate_columns
from refsynth.testing.aims import Reach
from refsynth.testing.contract import Contract
from refsynth.testing.plan import Peaks, Settings, aim_for, planned_cases

MOST_CANDIDATES = 1500
MOST_HANGS = 3
"""The limits of shrinking. Each candidate on which the port hangs costs a whole timeout."""

MOST_QUBITS_FOR_SINGLE_GATES = 24


class Port(Protocol):
    """A callable or a program under test."""

    reply: str | None
    """The line that a program printed for the last case, if it printed one."""

    def answer(self, case: Case) -> tuple[Circuit, Trace | None]:
        """Its circuit and trace. A crash, a hang or nonsense raises `CheckError`."""

    def reset(self) -> None:
        """Forget all earlier cases. Output that no request asked for raises `CheckError`."""


class _Counts(NamedTuple):
    cases: int
    sizes: tuple[int, ...]
    worst_depths: tuple[int, ...]


class Passed(_Counts):
    """What a port got right. `worst_depths[i]` is its greatest depth at `sizes[i]` qubits.

    Beside the three entries of the tuple, `most_gates[i]` is its greatest number of two-qubit gates
    there, and `reached` says which of the method's cases the inputs have covered.
    """

    most_gates: tuple[int, ...] = ()
    reached: tuple[Reach, ...] = ()

    def __str__(self) -> str:
        return f"{counted(self.cases, 'case')} passed, at n = {listed(self.sizes, 30)}"


class PortError(CheckError):
    """A port broke its contract. `case` is the smallest failing input that was found.

    `first_case` is the one that failed first, after `passed` others. `repeats` is False if the
    port got that one right when it was asked again, which leaves nothing to shrink. `reply` is the
    line that a program printed for `case`.
    """

    def __init__(
        self,
        witness: Witness,
        case: Case,
        first_case: Case,
        passed: int,
        repeats: bool = True,
        reply: str | None = None,
    ) -> None:
        super().__init__(witness)
        self.args = (witness, case, first_case, passed, repeats, reply)
        self.reply = reply
        self.case, self.first_case, self.passed, self.repeats = case, first_case, passed, repeats

    def __str__(self) -> str:
        return "\n".join([str(self.witness), *self.details()])

    def details(self) -> list[str]:
        """The lines that follow the witness: how the input was found, and the input."""
        target, n = self.case.target, self.case.n
        origin = f"after {counted(self.passed, 'case')} passed"
        if n < self.first_case.n:
            origin += f", shrunk from n = {self.first_case.n}"
        elif self.case != self.first_case:
            origin += ", simplified at the same size"
        lines = [f"smallest failing input ({origin}): n = {n}"]
        if not self.repeats:
            lines.insert(0, "asked again, the port got it right: it keeps state, or is random")
        if isinstance(target, Clifford):
            rows = str(target).splitlines()
            plain = str(Clifford.identity(n)).splitlines()
        else:
            rows, plain = target.to_strings(), target.identity(n).to_strings()
        if n <= 16:
            return lines + [f"  {row}" for row in rows]
        changed = [f"  row {i}: {row}" for i, row in enumerate(rows) if row != plain[i]]
        more = [f"  and {len(changed) - 16} more rows"] * (len(changed) > 16)
        return [*lines, "  the identity" + ", except for" * bool(changed), *changed[:16], *more]


def search(port: Port, contract: Contract, settings: Settings, observer: Observer | None) -> Passed:
    """Try every case of the contract, and raise `PortError` for the smallest failure."""
    aim, peaks, count = aim_for(contract, settings), dict[int, Peaks](), 0
    for n in contract.tested_sizes:
        if observer:
            observer.progress("sizes", len(peaks), len(contract.tested_sizes))
        peaks[n] = Peaks()
        for case in planned_cases(contract, n, settings, aim, peaks[n]):
            outcome = _judged(port, contract, case)
            if isinstance(outcome, Witness):
                raise _smallest_failure(port, contract, case, outcome, count, observer)
            peaks[n].offer(case, outcome)
            count += 1
    if not count:
        raise InputError("the contract leaves no case to test")
    passed = Passed(count, tuple(peaks), tuple(each.best["depth"][0] for each in peaks.values()))
    passed.most_gates = tuple(each.best["size"][0] for each in peaks.values())
    passed.reached = tuple(aim.report())
    return passed


def ask_once(port: Port, contract: Contract, case: Case) -> Circuit:
    """The port's circuit for one case. If it is wrong, raise `PortError` without shrinking."""
    outcome = _judged(port, contract, case)
    if isinstance(outcome, Witness):
        raise PortError(outcome, case, case, 0, reply=port.reply)
    return outcome


def _judged(port: Port, contract: Contract, case: Case) -> Circuit | Witness:
    try:
        circuit, trace = port.answer(case)
        contract.check(case, circuit, trace)
    except CheckError as error:
        return error.witness
    return circuit


def _smallest_failure(
    port: Port,
    contract: Contract,
    first: Case,
    witness: Witness,
    passed: int,
    observer: Observer | None,
) -> PortError:
    reply = port.reply
    try:
        port.reset()
    except CheckError as error:
        return PortError(error.witness, first, first, passed, reply=reply)
    hangs = int(witness.invariant == "time limit")
    if (passed or not hangs) and isinstance(_judged(port, contract, first), Circuit):
        return PortError(witness, first, first, passed, repeats=False, reply=reply)
    best, tried = first, {first.target}
    candidates = _simpler_cases(contract, best)
    while len(tried) < MOST_CANDIDATES and hangs < MOST_HANGS and (case := next(candidates, None)):
        if case.target not in tried:
            tried.add(case.target)
            if isinstance(outcome := _judged(port, contract, case), Witness):
                best, witness, candidates = case, outcome, _simpler_cases(contract, case)
                reply = port.reply
                hangs += witness.invariant == "time limit"
            if observer:
                observer.progress("shrinking", len(tried), MOST_CANDIDATES)
    return PortError(witness, best, first, passed, reply=reply)


def _simpler_cases(contract: Contract, case: Case) -> Iterator[Case]:
    return filter(None, map(contract.case, simpler_operators(case.clifford, contract.allows_size)))


class Complexity(NamedTuple):
    """What shrinking lowers: qubits, then cells that differ from the identity, then signs."""

    qubits: int
    cells: int
    signs: int


def complexity(clifford: Clifford) -> Complexity:
    """How far an operator is from being trivial."""
    return Complexity(clifford.num_qubits, _cells(clifford.rows), clifford.signs.bit_count())


def _cells(rows_or_columns: Sequence[int]) -> int:
    return sum((bits ^ 1 << index).bit_count() for index, bits in enumerate(rows_or_columns))


def simpler_operators(clifford: Clifford, size_ok: Callable[[int], bool]) -> Iterator[Clifford]:
    """Operators of lower complexity, the boldest steps first."""
    start = complexity(clifford)
    return (other for other in _neighbours(clifford, size_ok) if complexity(other) < start)


def _neighbours(clifford: Clifford, size_ok: Callable[[int], bool]) -> Iterator[Clifford]:
    n = clifford.num_qubits
    yield Clifford.identity(n)
    active = [q for q in range(n) if not _is_idle(clifford, q)]
    idle = sorted({*range(n)} - {*active})
    # Large steps that keep the size come first: they make every later candidate cheap to answer.
    halves = list(_chunks(active))
    yield from (_idled(clifford, chunk) for chunk in halves[:6])
    for size in filter(size_ok, sorted({*_halvings(n), *range(min(n, 4))})):
        for dropped in (range(size, n), range(n - size), idle[: n - size]):
            if len(dropped) == n - size:
                yield _without(clifford, dropped)
    yield from (_idled(clifford, chunk) for chunk in halves[6:])
    for size in filter(size_ok, range(n)):
        if size < n - 2 and not size_ok(n - 1):
            yield _without(clifford, range(size, n))
    if n and size_ok(n - 1):
        yield from (_without(clifford, [qubit]) for qubit in active)
    yield Clifford(clifford.rows)
    yield from (Clifford(clifford.rows, clifford.signs & ~(1 << row)) for row in range(2 * n))
    if len(active) <= MOST_QUBITS_FOR_SINGLE_GATES:
        yield from _after_one_gate(clifford, active)
        yield from (other.inverse() for other in _after_one_gate(clifford.inverse(), active))


def _halvings(n: int) -> list[int]:
    """The sizes n/2, 3n/4, ... n - 2, n - 1."""
    steps = {2, *(n >> shift for shift in range(1, n.bit_length()))}
    return [n - step for step in steps if step <= n]


def _chunks(qubits: list[int]) -> Iterator[list[int]]:
    """Halves, then quarters, down to single qubits."""
    size = len(qubits)
    while size > 1:
        size = (size + 1) // 2
        yield from (qubits[start : start + size] for start in range(0, len(qubits), size))


def _is_idle(clifford: Clifford, qubit: int) -> bool:
    rows = (qubit, qubit + clifford.num_qubits)
    return all(clifford.rows[r] == 1 << r and not clifford.signs >> r & 1 for r in rows)


def _without(clifford: Clifford, qubits: Sequence[int]) -> Clifford:
    kept = sorted({*range(clifford.num_qubits)} - {*qubits})
    return _idled(clifford, qubits).restricted(kept)


def _idled(clifford: Clifford, qubits: Sequence[int]) -> Clifford:
    """The operator followed by the few gates that make it leave `qubits` alone."""
    work = _Columns(clifford)
    for qubit in qubits:
        work.make_idle(qubit)
    return work.operator()


def _after_one_gate(clifford: Clifford, active: list[int]) -> Iterator[Clifford]:
    gates: list[tuple[str, tuple[int, ...]]] = [(g, (q,)) for g in ("h", "s", "sx") for q in active]
    for pair in permutations(active, 2):
        gates += [(name, pair) for name in (("cx", "cz", "swap") if pair[0] < pair[1] else ("cx",))]
    work, cells = _Columns(clifford), _cells(clifford.rows)
    xs, zs = work.xs, work.zs
    for name, qubits in gates:
        work.xs, work.zs, work.signs = list(xs), list(zs), clifford.signs
        work.apply(name, *qubits)
        if _cells(work.xs + work.zs) < cells:
            yield work.operator()


class _Columns:
    """A tableau by columns, on which a gate costs a few integer operations."""

    def __init__(self, clifford: Clifford) -> None:
        n = self.n = clifford.num_qubits
        columns = transpose_rows(clifford.rows, 2 * n)
        self.xs, self.zs, self.signs = columns[:n], columns[n:], clifford.signs

    def operator(self) -> Clifford:
        return Clifford(tuple(transpose_rows(self.xs + self.zs, 2 * self.n)), self.signs)

    def apply(self, name: str, *qubits: int) -> None:
        self.signs ^= conjugate_columns(self.xs, self.zs, [(name, qubits)])

    def make_idle(self, qubit: int) -> None:
        """Sweep the images of Z and then X on `qubit` back to themselves.

        A permutation needs only a SWAP, a matrix only CNOTs, and a Hadamard-free operator no
        Hadamard, so each stays of its kind.
        """
        xs, zs, x_row, z_row = self.xs, self.zs, 1 << qubit, 1 << self.n + qubit
        others = [wire for wire in range(self.n) if wire != qubit]
        for wire in range(self.n):
            if xs[wire] & z_row:
                self.apply("sx" if zs[wire] & z_row else "h", wire)
        if not zs[qubit] & z_row:
            self.apply("swap", qubit, next(wire for wire in others if zs[wire] & z_row))
        for wire in others:
            if zs[wire] & z_row:
                self.apply("cx", wire, qubit)
        for wire in others:
            if xs[wire] & x_row:
                self.apply("cx", qubit, wire)
            if zs[wire] & x_row:
                self.apply("cz", qubit, wire)
        if zs[qubit] & x_row:
            self.apply("s", qubit)
        self.signs &= ~(x_row | z_row)
