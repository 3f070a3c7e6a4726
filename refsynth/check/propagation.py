"""Unit propagation with two watched literals, by which drat.py finds hints. It is not trusted.

Here a literal is a place in a list, and `literal ^ 1` is its negation. Clauses that the proof is
already known to need are tried first, so that few others become needed.
"""

from collections.abc import Sequence


class Clause:
    """Literals, of which `first` and `second` are watched if there are two.

    `name` is the clause's number in the proof, and `written` its literals as the proof has them.
    """

    __slots__ = ("alive", "first", "literals", "name", "needed", "second", "written")

    def __init__(self, literals: tuple[int, ...], name: str, written: Sequence[int]) -> None:
        self.literals, self.name, self.written = literals, name, written
        self.alive, self.needed = True, False
        self.first, self.second = (*literals[:2], 0, 0)[:2]


class Propagator:
    """The living clauses, and the literals that they make false with no assumption."""

    def __init__(self, clauses: Sequence[Clause]) -> None:
        size = max((max(clause.literals, default=0) for clause in clauses), default=0) + 2
        self.is_true, self.is_false = [False] * size, [False] * size
        self.reason: list[Clause | None] = [None] * size
        """Why a literal is false."""
        self.watches: list[list[dict[Clause, None]]] = [[{} for _ in range(size)] for _ in range(2)]
        self.short = [clause for clause in clauses if len(clause.literals) < 2]
        self.trail: list[int] = []
        """The false literals, in the order in which they became so."""
        self.stale = True
        self.conflict: Clause | None = None
        for clause in clauses:
            if clause.alive:
                self._watch(clause)

    def restore(self, clause: Clause) -> None:
        """Bring a deleted clause back. It has two literals or more."""
        clause.alive = True
        clause.first, clause.second = sorted(clause.literals, key=self.is_false.__getitem__)[:2]
        self.stale |= self.is_false[clause.second] and not self.is_true[clause.first]
        self._watch(clause)

    def remove(self, clause: Clause) -> None:
        """Take a clause away for good. What it forced has to be derived again."""
        clause.alive = False
        forces = clause in (self.reason[clause.first ^ 1], self.reason[clause.second ^ 1])
        self.stale |= forces or self.conflict is not None
        self._unwatch(clause)

    def refutation(self, literals: Sequence[int]) -> list[Clause] | None:
        """The clauses that lead, in this order, to a conflict once all `literals` are false."""
        if self.stale:
            self._restart()
        start, conflict = len(self.trail), self.conflict
        hints: list[Clause] | None = None
        if conflict is None:
            for literal in literals:
                if self.is_true[literal]:
                    # With no reason it is true since its negation is among the literals.
                    hints, conflict = [], self.reason[literal ^ 1]
                    break
                if not self.is_false[literal]:
                    self._falsify(literal, None)
            else:
                conflict = self._propagate(start)
        if conflict is not None:
            hints = self._hints(conflict, literals)
        self._undo(start)
        return hints

    def _restart(self) -> None:
        self._undo(0)
        self.stale, self.conflict = False, None
        for clause in self.short:
            if clause.alive and (not clause.literals or self.is_false[clause.first]):
                self.conflict = clause
                return
            if clause.alive and not self.is_true[clause.first]:
                self._falsify(clause.first ^ 1, clause)
        self.conflict = self._propagate(0)

    def _falsify(self, literal: int, reason: Clause | None) -> None:
        self.is_false[literal] = self.is_true[literal ^ 1] = True
        self.reason[literal] = reason
        self.trail.append(literal)

    def _undo(self, start: int) -> None:
        is_true, is_false, reason = self.is_true, self.is_false, self.reason
        for literal in self.trail[start:]:
            is_false[literal] = is_true[literal ^ 1] = False
            reason[literal] = None
        del self.trail[start:]

    def _propagate(self, start: int) -> Clause | None:
        """Assign what follows from the trail after `start`, and return a clause that fails."""
        is_true, is_false, trail, reason = self.is_true, self.is_false, self.trail, self.reason
        spare, needed = self.watches
        spare_head = needed_head = start
        end = len(trail)
        while spare_head < end:
            if needed_head < end:
                watches, false = needed, trail[needed_head]
                needed_head += 1
            else:
                watches, false = spare, trail[spare_head]
                spare_head += 1
            if not (watching := watches[false]):
                continue
            for clause in [*watching]:
                other = clause.first
                if other == false:
                    other = clause.second
                if is_true[other]:
                    continue
                for literal in clause.literals:
                    if not is_false[literal] and literal != other:
                        clause.first, clause.second = other, literal
                        watches[literal][clause] = watching.pop(clause)
                        break
                else:
                    if is_false[other]:
                        return clause
                    negation = other ^ 1
                    is_true[other] = is_false[negation] = True
                    reason[negation] = clause
                    trail.append(negation)
                    end += 1
        return None

    def _hints(self, conflict: Clause, assumed: Sequence[int]) -> list[Clause]:
        """Every clause that took part in making `conflict` false, and then that one."""
        given, reason = set(assumed), self.reason
        wanted, found = set(conflict.literals), [conflict]
        for literal in reversed(self.trail):
            if literal in wanted and literal not in given and (clause := reason[literal]):
                found.append(clause)
                wanted.update(clause.literals)
        return found[::-1]

    def need(self, clause: Clause) -> None:
        """Try a living clause first from here on."""
        self._unwatch(clause)
        clause.needed = True
        self._watch(clause)

    def _watch(self, clause: Clause) -> None:
        if len(clause.literals) > 1:
            watches = self.watches[clause.needed]
            watches[clause.first][clause] = watches[clause.second][clause] = None

    def _unwatch(self, clause: Clause) -> None:
        if len(clause.literals) > 1:
            watches = self.watches[clause.needed]
            del watches[clause.first][clause], watches[clause.second][clause]
