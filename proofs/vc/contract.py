"""What a function promises, and the proof that its shipped source keeps the promise.

A caller must prove a contract's precondition, and then knows its postcondition and nothing else.
So each conclusion is checked to be the next step's premise.
"""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial, reduce
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import z3

from proofs.claim import Claim, NotModelledError, UnprovenError
from proofs.loops import broken
from proofs.vc.induction import LAW, Instance
from proofs.vc.interpreter import Frame, bound_arguments, statements_of
from proofs.vc.lemmas import witnessed
from proofs.vc.path import EndOfPathError, Path
from proofs.vc.sums import NOTHING, Total, conditions
from proofs.vc.theory import INT, Term, below, fresh
from proofs.vc.unrolling import unrolled
from proofs.vc.values import (
    ENDLESS,
    Clauses,
    GridRow,
    Mutable,
    Record,
    Seq,
    Shape,
    clock,
    snapshot,
    unknown,
)


class Scope(SimpleNamespace):
    """The variables that a formula may speak of.

    Those are the locals of the function; `old`, its arguments as they came; `ghost`, the values
    that exist only for the proof; `steps`, how many passes each enclosing loop has made;
    `results`, what each call under a contract has returned; and at the end, `result`.
    """

    def __getattr__(self, name: str) -> Any:
        raise NotModelledError(f"code without the variable {name}")


Statement: TypeAlias = Callable[[Any], Clauses]


def _nothing(_: Scope) -> Clauses:
    return {}


class Invariant(NamedTuple):
    """What holds at the head of a loop, and the shape of each variable that the loop carries."""

    holds: Statement
    changes: Mapping[str, Shape]
    decreases: Callable[[Any], Term] | None = None
    """For a `while` or an endless `for`: a number that falls with each pass and is not negative."""
    hints: Callable[[Any], Iterable[Term | Instance]] = lambda _: ()
    """As those of a contract, for the end of a pass. `head` has the variables at its start."""
    first_hints: Callable[[Any], Iterable[Term | Instance]] = lambda _: ()
    """The same, before the loop."""
    head_hints: Callable[[Any], Iterable[Term | Instance]] = lambda _: ()
    """The same, at the head of the loop, where the invariant is known."""
    splits: Callable[[Any], Term] = lambda _: True
    """A question on which each pass forks before it begins."""


class Assumed(NamedTuple):
    """A function whose source is not read. `model` takes the calling frame and the arguments."""

    functions: tuple[Any, ...]
    model: Callable[..., Any]
    words: str


@dataclass(frozen=True, eq=False)
class Contract:
    """If `requires` holds, the function raises nothing, ends, and makes `ensures` hold."""

    function: Any
    words: str
    parameters: Mapping[str, Shape]
    result: Shape
    requires: Statement
    ensures: Statement
    control: tuple[str, str]
    """An edit to the source, after which the proof must fail."""
    loops: Sequence[Invariant] = ()
    """In the order of the text."""
    unreached: Sequence[str] | None = None
    """If given, every statement must be reached, but for those that begin with such a text."""
    changes: Sequence[str] = ()
    """The arguments and fields that it changes, such as `rows` or `self.gates`."""
    ghosts: Callable[[], dict[str, Any]] = dict
    """Unknown values. The contract holds for all of them, and a caller picks its own."""
    calls: Sequence[Call | Assumed] = ()
    laws: Callable[[Any], Sequence[Term | Instance]] = field(default=lambda _: ())
    """Definitions, and the conclusions of `lemmas`, for these arguments."""
    lemmas: Sequence[Claim] = ()
    hints: Callable[[Any], Iterable[Term | Instance]] = field(default=lambda _: ())
    """Steps towards the postcondition. Each is proven, unless it is an instance of a law."""
    unrolls: bool = False
    """Whether unrolling.py reads one comprehension as loops, which then need invariants."""

    def verify(self) -> None:
        """Prove every condition on every path."""
        waiting: list[list[bool]] = [[]]
        reached: set[object] = set()
        while waiting:
            proof = _Proof(self, Path(waiting.pop(), waiting), reached)
            try:
                with suppress(EndOfPathError):
                    proof.run()
            except NotModelledError as error:
                if not proof.path.follows(z3.BoolVal(False)):
                    raise NotModelledError(f"{proof.path.place}: {error}") from None
        if not reached >= {None, *range(len(self.loops))}:
            raise UnprovenError(f"{self.function.__name__}: a loop or the end is never reached")
        if self.unreached is not None:
            for node in statements_of(self.function):
                text, place = ast.unparse(node), (inspect.unwrap(self.function), node.lineno)
                if place not in reached and not text.startswith((*self.unreached,)):
                    raise UnprovenError(f"{self.function.__name__}: `{text}` is never reached")

    def chain(self) -> Iterator[Contract | Assumed]:
        """All that the proof rests on, and then the contract itself."""
        for call in self.calls:
            yield from call.contract.chain() if isinstance(call, Call) else [call]
        yield self

    @property
    def claim(self) -> Claim:
        if self not in _claims:
            control = broken(self.verify, self.function, *self.control)
            called = (call.contract.claim for call in self.calls if isinstance(call, Call))
            uses = (*self.lemmas, *called)
            _claims[self] = Claim(self.words, "whole", self.verify, control, uses=uses)
        return _claims[self]


_claims: dict[Contract, Claim] = {}


class Call(NamedTuple):
    """A callee's contract. `ghosts` picks its ghosts, from the caller's scope."""

    contract: Contract
    ghosts: Callable[[Any], dict[str, Any]] = lambda _: {}
    hints: Callable[[Any], Iterable[Term | Instance]] = lambda _: ()
    """Steps towards its precondition. `callee` has its arguments."""


def claims_of(*contracts: Contract) -> tuple[Claim, ...]:
    """The claims of the contracts and of all that they call, callees first."""
    links = (link for each in contracts for link in each.chain() if isinstance(link, Contract))
    return tuple(dict.fromkeys(claim for link in links for claim in (*link.lemmas, link.claim)))


def assumptions_of(*contracts: Contract) -> tuple[str, ...]:
    """What those contracts take on trust."""
    links = (link for contract in contracts for link in contract.chain())
    return tuple(dict.fromkeys(link.words for link in links if isinstance(link, Assumed)))


def _named(variables: Mapping[str, Any], name: str) -> Any:
    """A variable, or a field of one."""
    first, *fields = name.split(".")
    return reduce(getattr, fields, getattr(Scope(**variables), first))


class _Proof:
    """One path through the function of a contract."""

    def __init__(self, contract: Contract, path: Path, reached: set[object]) -> None:
        self.contract, self.path, self.reached = contract, path, reached
        self.steps: list[Term] = []
        self.results: list[Any] = []
        self.total = NOTHING
        self.arguments = {name: unknown(shape, name) for name, shape in contract.parameters.items()}
        self.old = Scope(**{name: snapshot(value) for name, value in self.arguments.items()})
        self.ghost, self.barriers = Scope(**contract.ghosts()), [next(clock)]
        for name in contract.changes:
            _named(self.arguments, name).born = next(clock)

    def run(self) -> None:
        contract, start = self.contract, Scope(**vars(self.old), old=self.old, ghost=self.ghost)
        self._assume(contract.requires(start))
        self._follow(x if isinstance(x, Instance) else Instance(x) for x in contract.laws(start))
        frame = Frame(self, contract.function, bound_arguments(contract.function, **self.arguments))
        if contract.unrolls:
            frame.tree = unrolled(frame.tree)
        self._require_own(returned := frame.result(), unknown(contract.result, "result"))
        result = contract.result.cast(returned)
        self._follow(contract.hints(self._scope(frame, result=result)))
        now = {
            name: shape.cast(self.arguments[name]) for name, shape in contract.parameters.items()
        }
        end = Scope(**now, old=self.old, ghost=self.ghost, result=result)
        self._check(contract.ensures(end), "at the end")
        self._note(None)

    def _require_own(self, value: Any, promised: Any) -> None:
        """A caller may change a list that it gets, so that has to be a new one."""
        if type(value) is tuple and type(promised) is tuple:
            for pair in zip(value, promised, strict=False):
                self._require_own(*pair)
        elif isinstance(promised, Mutable) and promised.kind != "fixed":
            is_given = any(value is argument for argument in self.arguments.values())
            if is_given or getattr(value, "kind", None) != promised.kind:
                raise NotModelledError("a result that is shared or immutable")

    def _note(self, place: int | None) -> None:
        """Premises that contradict each other would prove anything."""
        here = {place, *self.path.statements}
        if not here <= self.reached and not self.path.follows(z3.BoolVal(False)):
            self.reached |= here

    def _scope(self, frame: Frame, **more: Any) -> Scope:
        names = {name: snapshot(value) for name, value in frame.names.items()}
        names |= {"steps": [*self.steps], "results": self.results, "places": self.path.places}
        names |= {"aggregates": self.path.aggregates}
        return Scope(**names | more, old=self.old, ghost=self.ghost)

    def _check(self, clauses: Clauses, when: str) -> None:
        for words, clause in clauses.items():
            parts = conditions(self.total, clause) if isinstance(clause, Total) else {"": clause}
            for more, part in parts.items():
                self.path.check(part, f"{when}, {words}{more}")
            self._assume({words: clause})

    def _assume(self, clauses: Clauses) -> None:
        for clause in clauses.values():
            if isinstance(clause, Total):
                self.total = clause
                self.path.assume(clause.consequence())
            else:
                self.path.assume(clause)

    def _follow(self, hints: Iterable[Term | Instance]) -> None:
        for number, hint in enumerate(hints):
            if not isinstance(hint, Instance):
                self.path.assume(*witnessed(hint))
                self._check({f"number {number}": hint}, "among the hints")
            elif hint.source in (None, LAW) or hint.source.claim in self.contract.lemmas:
                self.path.assume(hint.formula)
            else:
                raise NotModelledError(f"a hint from lemmas not listed: {hint.source.words}")

    def allow_write(self, value: Mutable) -> None:
        if value.born < self.barriers[-1]:
            raise NotModelledError("a change to a list that is not declared")

    def stand_in(self, function: Any) -> Callable[..., Any] | None:
        for call in self.contract.calls:
            if isinstance(call, Assumed) and function in call.functions:
                return call.model
            if isinstance(call, Call) and call.contract.function is function:
                return partial(self._call, call)
        return None

    def _call(self, call: Call, frame: Frame, /, *arguments: Any, **named: Any) -> Any:
        callee, name = call.contract, call.contract.function.__name__
        given = bound_arguments(callee.function, *arguments, **named)
        changed = [_named(given, each) for each in callee.changes]
        others = [value for key, value in given.items() if key not in callee.changes]
        if len({*map(id, changed)} - {*map(id, others)}) < len(changed):
            raise NotModelledError("a list that changes, under two names")
        old = Scope(**{key: shape.cast(given[key]) for key, shape in callee.parameters.items()})
        ghost = Scope(**call.ghosts(scope := self._scope(frame, callee=old)))
        hints = list(call.hints(scope))
        if any(isinstance(hint, Instance) and hint.source is None for hint in hints):
            self.path.define_once(callee)
        self._follow(hints)
        self._check(callee.requires(Scope(**vars(old), old=old, ghost=ghost)), f"for {name}")
        new = {key: unknown(shape, key) for key, shape in callee.parameters.items()}
        for key, value in zip(callee.changes, changed, strict=True):
            if isinstance(value, Record):
                owner, _, field = key.partition(".")
                self.set_field(given[owner], field, _named(new, key))
            else:
                self._forget(value, _named(new, key), key)
        roots = {key.partition(".")[0] for key in callee.changes}
        now = vars(old) | {key: callee.parameters[key].cast(given[key]) for key in roots}
        result = unknown(callee.result, name)
        end = Scope(**now, old=old, ghost=ghost, result=snapshot(result))
        self._assume(callee.ensures(end))
        self.results.append(end.result)
        return result

    def _forget(self, value: Mutable, new: Mutable, name: str) -> None:
        """Give a list the unknown contents of `new`, under all its names."""
        if value.kind != new.kind or isinstance(value, GridRow):
            raise NotModelledError(f"a change to {name}, which is shared or immutable,")
        self.allow_write(value)
        value.content = new.content

    def set_field(self, owner: Any, name: str, value: Any) -> None:
        is_own = owner is self.arguments.get("self") and f"self.{name}" in self.contract.changes
        is_new = isinstance(value, Record) or (
            isinstance(value, Seq) and value.born > self.barriers[0]
        )
        if getattr(owner, "kind", None) == "object" and not hasattr(owner.of, name):
            is_own, is_new = True, is_new or not isinstance(value, Mutable)
        if not is_own or not is_new or len(self.barriers) > 1:
            raise NotModelledError(f"this change to the field {name}")
        owner.content[name] = value

    def cut(self, frame: Frame, loop: ast.For | ast.While, over: Seq | None) -> None:
        """Prove the invariant, forget all that the loop changes, and then pass once or leave."""
        loops = [x for x in ast.walk(frame.tree) if isinstance(x, ast.For | ast.While)]
        place = sorted(loops, key=lambda x: x.lineno).index(loop)
        if frame.function is not self.contract.function or place >= len(self.contract.loops):
            raise NotModelledError("a loop without an invariant")
        invariant, where = self.contract.loops[place], self.path.place

        def at(step: Term) -> Scope:
            scope = self._scope(frame)
            carried = {
                k: shape.cast(_named(frame.names, k)) for k, shape in invariant.changes.items()
            }
            return Scope(**vars(scope) | carried | {"steps": [*self.steps, step]})

        with self.path.for_now():
            self._follow(invariant.first_hints(first := at(z3.IntVal(0))))
            self._check(invariant.holds(first), "before the loop")
        lists = self._enter(frame, loop, invariant, over.sources if over else ())
        head = at(step := fresh("step", INT))
        self.path.assume(step >= 0)
        self._assume(invariant.holds(head))
        self._follow(invariant.head_hints(head))
        self.steps.append(step)
        self.path.decide(invariant.splits(head))
        if over is None:
            goes_on = frame.holds(loop.test)  # type: ignore[union-attr]
        else:
            goes_on = over.length is ENDLESS or self.path.choose()
            if over.length is not ENDLESS:
                self.path.branches.append(step < over.length if goes_on else step == over.length)
            if goes_on:
                frame.assign(loop.target, over[step])  # type: ignore[union-attr]
        comes_round = goes_on and frame.pass_through(loop)
        self.steps.pop()
        self.barriers.pop()
        if comes_round:
            self.path.place = where
            if any(frame.names.get(name) is not value for name, value in lists.items()):
                raise NotModelledError("a loop that replaces a list")
            after = at(step + 1)
            self._follow(invariant.hints(Scope(**vars(after), head=head)))
            for words, clause in invariant.holds(after).items():
                with self.path.for_now():
                    self._check({words: clause}, "after a pass")
            if over is None or over.length is ENDLESS:
                if not (measure := invariant.decreases):
                    raise NotModelledError("a loop without a length or a measure")
                self.path.check(below(measure(head), measure(after)), "the loop ends")
            self._note(place)
            raise EndOfPathError

    def _enter(
        self, frame: Frame, loop: ast.stmt, invariant: Invariant, read: Sequence[Any]
    ) -> dict[str, Mutable]:
        """Variables that the loop sets are unknown if declared, and otherwise may not be read."""
        names, declared = frame.names, invariant.changes
        lists = {k: value for k in declared if isinstance(value := _named(names, k), Mutable)}
        if any(value is source for value in lists.values() for source in read):
            raise NotModelledError("a loop that changes what it runs over")
        for node in ast.walk(loop):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                names.pop(node.id, None)
        for name, value in lists.items():
            self._forget(value, unknown(declared[name], name), name)
        self.barriers.append(next(clock))
        for name, shape in declared.items():
            if name in lists:
                lists[name].born = next(clock)
            names[name] = lists[name] if name in lists else unknown(shape, name)
            if name not in lists and isinstance(names[name], Mutable):
                raise NotModelledError(f"a loop that turns {name} into a list")
        return lists
