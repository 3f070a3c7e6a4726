"""The gates in scope, and a call with its modifiers as the pieces of pieces.py."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple, TypeAlias, cast

from openqasm3 import ast, parse

from refsynth.errors import InputError, shown
from refsynth.formats.circuit_notes import Expansion, total_size
from refsynth.formats.qasm2.gates import GateScope, expand, require_operands
from refsynth.formats.qasm3 import STANDARD_GATES
from refsynth.formats.qasm3.dialects import BRAKET_GATES, BRAKET_NAMES, STIM_NAMES
from refsynth.formats.qasm3.pieces import ROTATIONS, Piece, inverse, operations_of, root, scaled
from refsynth.formats.qasm3.scope import Operand, Scope
from refsynth.formats.qasm3.values import Value, quoted, value_of, whole_number
from refsynth.model.program import Operation, require_counts
from refsynth.model.program.angles import MAX_NESTING, angle_value, substituted, symbols_in
from refsynth.model.program.gates import signature

_ALIASES = {"CX": "cx", "phase": "p", "cphase": "cp"} | BRAKET_NAMES | STIM_NAMES
_GLOBAL_PHASES = {"U": "a/2", "u3": "-(b+c)/2", "u2": "-(b+c)/2"}
"""The phase of each over p(b) ry(a) p(c), as the specification has it."""


Call: TypeAlias = ast.QuantumGate | ast.QuantumPhase


class _Custom(NamedTuple):
    """`owner` has the gates that its body calls. With a power in it, its size may vary."""

    node: ast.QuantumGateDefinition
    owner: "Gates"
    nesting: int
    has_power: bool


class Gates:
    """A file's own definition outranks a standard gate. `doubts` collects the gates whose phase
    has come to matter, and is not the same in every tool."""

    def __init__(self, scope: Scope) -> None:
        self.scope, self.has_library = scope, False
        self.custom: dict[str, _Custom] = {}
        self.used: set[str] = set()
        self.doubts: list[str] = []
        self.sizes: dict[tuple[object, ...], int] = {}

    def define(self, node: ast.QuantumGateDefinition) -> None:
        """Add a gate, whose body may call only those before it."""
        name, arguments = node.name.name, [each.name for each in (*node.arguments, *node.qubits)]
        own, nesting, has_power = {qubit.name for qubit in node.qubits}, 1, False
        for step in _steps(node.body):
            if not isinstance(step, Call | ast.QuantumBarrier):
                raise InputError(f"{quoted(step)} cannot stand in the gate {shown(name)}")
            for qubit in step.qubits:
                if not isinstance(qubit, ast.Identifier) or qubit.name not in own:
                    raise InputError(f"{quoted(qubit)} is no qubit of the gate {shown(name)}")
            if isinstance(step, Call):
                self.used.add(called := _name_of(step))
                inner = self.custom.get(called, _Custom(node, self, 0, False))
                nesting = max(nesting, inner.nesting + 1)
                has_power |= inner.has_power or any(
                    m.modifier.name == "pow" for m in step.modifiers
                )
        if name in self.custom or name in self.used or name == "U":
            raise InputError(f"the gate {shown(name)} is defined twice, or after its first use")
        if len(set(arguments)) < len(arguments):
            raise InputError(f"the gate {shown(name)} needs distinct argument names")
        if nesting > MAX_NESTING:
            raise InputError(f"gate definitions nest deeper than the limit of {MAX_NESTING}")
        self.custom[name] = _Custom(node, self, nesting, has_power)

    def size(self, node: Call, scope: Scope, controls: tuple[bool, ...] = ()) -> int:
        """How many operations a call makes under `controls`, found without making them."""
        self.used.add(name := _name_of(node))
        own = _controls_of(node, scope)
        controls, width = (*controls, *own), len(node.qubits) - len(own)
        custom, count = self._definition(name), len(_arguments_of(node))
        values = _values_of(node, scope) if custom and custom.has_power else [Value("1")] * count
        if (key := (name, controls, width, *values)) not in self.sizes:
            if custom:
                inner = _scope_of(custom, tuple(range(width)), _values_of(node, scope))
                size = 1 + custom.owner._size_of(custom.node.body, controls, inner)
            else:
                marks = tuple(enumerate(controls, width))
                pieces = self._standard(name, tuple(range(width)), ("1",) * count, bool(controls))
                pieces = [each._replace(controls=(*marks, *each.controls)) for each in pieces]
                size = max(len(list(operations_of(pieces))), 1)
            self.sizes[key] = size
        is_rotation = not custom and _ALIASES.get(name, name).lstrip("c") in ROTATIONS
        powers = (m.argument for m in node.modifiers if m.modifier.name == "pow" and m.argument)
        exponents = [] if is_rotation else [_exponent(value_of(p, scope.values)) for p in powers]
        return self.sizes[key] * math.prod(abs(int(k)) or 1 for k in exponents if k.is_integer())

    def _size_of(
        self, body: Sequence[ast.QASMNode], controls: tuple[bool, ...], scope: Scope
    ) -> int:
        def size_of(step: ast.QASMNode) -> int:
            if isinstance(step, ast.ForInLoop):
                return scope.loop_size(step, partial(self._size_of, step.block, controls))
            return self.size(step, scope, controls) if isinstance(step, Call) else 1

        return total_size(map(size_of, body))

    def call(
        self, node: Call, qubits: tuple[int, ...], scope: Scope, is_exact: bool = False
    ) -> list[Piece]:
        """The pieces of one call. Unless `is_exact`, their global phase may be any."""
        name, values = _name_of(node), _values_of(node, scope)
        if len(set(qubits)) < len(qubits):
            raise InputError(f"{shown(name)} uses a qubit twice")
        if getattr(node, "duration", None):
            raise InputError(f"{quoted(node)} is not supported: a gate cannot have a duration")
        controls = tuple(zip(qubits, _controls_of(node, scope), strict=False))
        qubits, is_exact = qubits[len(controls) :], is_exact or bool(node.modifiers)
        if custom := self._definition(name):
            inner = _scope_of(custom, qubits, values)
            pieces = list(custom.owner._expanded(custom.node.body, qubits, inner, is_exact))
        else:
            self.doubts += [name] * (is_exact and name in _GLOBAL_PHASES and not self.doubts)
            pieces = self._standard(name, qubits, tuple(value.text for value in values), is_exact)
        if controls:
            # A control commutes with the other modifiers, and there are fewer pieces before them.
            pieces = [each._replace(controls=(*controls, *each.controls)) for each in pieces]
        for modifier in reversed(node.modifiers):
            if modifier.modifier.name == "inv":
                pieces = inverse(pieces)
            elif modifier.modifier.name == "pow" and modifier.argument:
                pieces = _power(pieces, value_of(modifier.argument, scope.values))
        return pieces

    def _definition(self, name: str) -> _Custom | None:
        if name in BRAKET_GATES and not self.has_library and name not in self.custom:
            return _brakets(name)
        return self.custom.get(name)

    def _standard(
        self, name: str, qubits: tuple[int, ...], texts: tuple[str, ...], is_exact: bool
    ) -> list[Piece]:
        call = Operation(name, qubits, texts)
        if name == "gphase":
            return [Piece(name, (), texts)]
        is_known = name in STANDARD_GATES or name in ("U", "sxdg", *STIM_NAMES)
        if not is_known and (self.has_library or name not in BRAKET_NAMES):
            # Tools use the gates of OpenQASM 2 undeclared, whose phases are not settled.
            require_operands(gate := GateScope().find(name), call)
            if is_exact:
                raise InputError(f"the gate {shown(name)} needs a definition to take a modifier")
            expand(gate, qubits, texts, made := list[Operation]())
            return [Piece(each.name, each.qubits, each.parameters) for each in made]
        plain = _ALIASES.get(name, name)
        if shape := signature("u3" if name == "U" else plain):
            require_counts(call, shape.parameters, len(shape.axes))
        if name in _GLOBAL_PHASES:
            angles = ("pi/2", *texts)[-3:]
            phase = substituted(_GLOBAL_PHASES[name], dict(zip("abc", angles, strict=True)))
            return [Piece("u3", qubits, angles), *[Piece("gphase", (), (phase,))] * is_exact]
        count = len(plain) - len(plain := plain.lstrip("c"))
        controls = tuple((qubit, True) for qubit in qubits[:count])
        if plain == "u":
            return [
                Piece("u3", qubits[1:], texts[:3], controls),
                Piece("gphase", (), texts[3:], controls),
            ]
        return [Piece(plain, qubits[count:], texts, controls)]

    def _expanded(
        self, body: Sequence[ast.QASMNode], qubits: tuple[int, ...], scope: Scope, is_exact: bool
    ) -> Iterator[Piece]:
        for step in body:
            if isinstance(step, ast.ForInLoop):
                for inner in scope.rounds(step):
                    yield from self._expanded(step.block, qubits, inner, is_exact)
            elif isinstance(step, Call):
                yield from self.call(step, next(scope.broadcast(step.qubits)[1]), scope, is_exact)
            elif isinstance(step, ast.QuantumBarrier) and not is_exact:
                yield Piece("barrier", scope.qubits(step.qubits) if step.qubits else qubits)


@cache
def _brakets(name: str) -> _Custom:
    (node,), gates = parse(f"gate {name}{BRAKET_GATES[name]}").statements, Gates(Scope())
    gates.define(cast(ast.QuantumGateDefinition, node))
    return gates.custom[name]


def _steps(body: Sequence[ast.QASMNode]) -> Iterator[ast.QASMNode]:
    for step in body:
        yield from _steps(step.block) if isinstance(step, ast.ForInLoop) else [step]


def _name_of(node: Call) -> str:
    return node.name.name if isinstance(node, ast.QuantumGate) else "gphase"


def _arguments_of(node: Call) -> Sequence[ast.Expression]:
    return node.arguments if isinstance(node, ast.QuantumGate) else [node.argument]


def _values_of(node: Call, scope: Scope) -> list[Value]:
    return [value_of(each, scope.values)._replace(whole=None) for each in _arguments_of(node)]


def _controls_of(node: Call, scope: Scope) -> list[bool]:
    """The value that each control of the call's modifiers must have."""
    controls: list[bool] = []
    for modifier in node.modifiers:
        if (kind := modifier.modifier.name) in ("ctrl", "negctrl"):
            count = whole_number(modifier.argument, scope.values) if modifier.argument else 1
            if not 0 < count <= len(node.qubits) - len(controls):
                name = shown(_name_of(node))
                raise InputError(f"{name} cannot have {shown(count)} controls on these qubits")
            controls += [kind == "ctrl"] * count
    return controls


def _scope_of(custom: _Custom, qubits: tuple[int, ...], values: Sequence[Value]) -> Scope:
    node = custom.node
    call = Operation(node.name.name, qubits, ("",) * len(values))
    require_counts(call, len(node.arguments), len(node.qubits))
    return custom.owner.scope.apart(
        {each.name: value for each, value in zip(node.arguments, values, strict=True)},
        {q.name: Operand("qubit", [k], False) for q, k in zip(node.qubits, qubits, strict=True)},
    )


def _exponent(value: Value) -> float:
    if symbols_in(value.text):
        raise InputError(f"the power {shown(value.text)} is not supported: it depends on an input")
    return angle_value(value.text)


def _power(pieces: list[Piece], value: Value) -> list[Piece]:
    if not (exponent := _exponent(value)).is_integer():
        return root(pieces, exponent)
    if len(pieces) == 1 and pieces[0].name in ROTATIONS:
        return [pieces[0]._replace(parameters=(scaled(value.text, pieces[0].parameters[0]),))]
    Expansion().add(len(pieces) * abs(int(exponent)))
    return pieces and (pieces if exponent > 0 else inverse(pieces)) * abs(int(exponent))
