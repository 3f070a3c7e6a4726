"""Faults put into the gate rules of model/ and of the producers, one at a time.

    python -m benchmarks.injected_faults

A fault changes one gate's name wherever the source spells one, one entry of the tables of gates, or
one operator in a function that says what gates do. Requests that reach the fault then run, and
Qiskit and Stim judge whatever is returned as checked. A fault is counted under the worst that it
led to, and is "not reached" if none of the requests runs its code.
"""

import ast
import copy
import math
import pkgutil
import re
import signal
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import numpy as np
import stim
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Statevector

import refsynth as rs
from benchmarks.common import Run, main
from benchmarks.tables import show
from refsynth.driver.audit.circuit import subject_in
from refsynth.formats.source import Source
from refsynth.model.program import gates

PACKAGES = ("model", "synth", "search", "engine", "rewrite")
RULES = {
    *("conjugate_columns", "apply_cnots", "times", "then", "from_matrix", "from_circuit"),
    *("inverse", "_one_qubit_clifford", "quarter_turns", "eighth_turns", "_turned", "_combined"),
}
"""The functions whose operators are changed too."""
OTHER = {"x": "y", "y": "z", "z": "x", "h": "sx", "s": "sdg", "sdg": "s", "sx": "sxdg"}
OTHER |= {"sxdg": "sx", "t": "tdg", "tdg": "t", "rx": "ry", "ry": "rz", "rz": "rx", "u1": "rx"}
OTHER |= {
    "cx": "cz",
    "cz": "cx",
    "cy": "cx",
    "swap": "cx",
    "cu1": "crz",
    "crz": "cu1",
    "ccx": "ccz",
}
OPERATORS = {ast.BitXor: ast.BitOr, ast.BitAnd: ast.BitXor, ast.Add: ast.Sub, ast.Sub: ast.Add}
QISKIT = {name: gate.base_class for name, gate in library.get_standard_gate_name_mapping().items()}
QISKIT |= {"rc3x": library.RC3XGate, "c3sqrtx": library.C3SXGate, "u0": lambda _: library.IGate()}
MOST_REQUESTS, SECONDS = 3, 3


class Fault(NamedTuple):
    """`node` replaces the function or the table called `name`. `key` is the entry's, in a table."""

    module: ModuleType
    name: str
    node: ast.stmt
    key: object
    text: str


def _changes(node: ast.AST, is_rule: bool, is_table: bool) -> Iterator[tuple[str, Any]]:
    """Each field of a node with a wrong value for it."""
    if isinstance(node, ast.Constant) and isinstance(text := node.value, str):
        if text in OTHER:
            yield "value", OTHER[text]
        elif is_table and re.fullmatch(r"\w+(\(.*?\))?( \d)+(;.*)?", text):
            first = re.match(r"\w+", text)[0]
            yield "value", OTHER[first] + text[len(first) :] if first in OTHER else f"h 0; {text}"
            yield "value", f"{text}; z 0".replace(";;", ";")
        elif is_table and re.fullmatch("[zx-]+", text):
            yield "value", text[:-1] + ("x" if text[-1] == "z" else "z")
    elif is_rule and isinstance(node, ast.BinOp | ast.AugAssign) and type(node.op) in OPERATORS:
        yield "op", OPERATORS[type(node.op)]()
    elif is_rule and isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Invert | ast.USub):
        yield "op", ast.UAdd()
    elif is_table and isinstance(node, ast.Attribute) and node.attr in ("sin", "cos", "sqrt"):
        yield "attr", "tan"


def _definitions(body: list[ast.stmt], prefix: str = "") -> Iterator[tuple[str, ast.stmt]]:
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from (
                d
                for d in _definitions(node.body, f"{node.name}.")
                if isinstance(d[1], ast.FunctionDef)
            )
        elif isinstance(node, ast.FunctionDef):
            yield prefix + node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            yield from [(target.id, node)] if isinstance(target, ast.Name) else []


@cache
def modules() -> list[ModuleType]:
    """Those into which faults are put."""
    roots = [import_module(f"refsynth.{name}") for name in PACKAGES]
    inner = (
        m.name for root in roots for m in pkgutil.walk_packages(root.__path__, f"{root.__name__}.")
    )
    return [*roots, *map(import_module, inner)]


def faults() -> Iterator[Fault]:
    """Every fault, in the order of the source."""
    for module in modules():
        for name, whole in _definitions(ast.parse(Path(module.__file__).read_text()).body):
            is_table, nodes = not isinstance(whole, ast.FunctionDef), list(ast.walk(whole))
            keys = {
                id(part): key.value
                for table in nodes
                if isinstance(table, ast.Dict)
                for key, value in zip(table.keys, table.values, strict=True)
                if isinstance(key, ast.Constant)
                for part in ast.walk(value)
            }
            keys |= {
                id(n.elts[2]): n.elts[0].value.split()[0]
                for n in nodes
                if name == "_SIGNATURES"
                and isinstance(n, ast.Tuple)
                and isinstance(n.elts[0], ast.Constant)
            }
            fixed = {id(key) for n in nodes if isinstance(n, ast.Dict) for key in n.keys}
            for node in (node for node in nodes if id(node) not in fixed):
                for field, value in _changes(node, name.split(".")[-1] in RULES, is_table):
                    before = getattr(node, field)
                    setattr(node, field, value)
                    text = f"{module.__name__}:{node.lineno} {ast.unparse(node)[:60]}"
                    yield Fault(module, name, copy.deepcopy(whole), keys.get(id(node)), text)
                    setattr(node, field, before)


def _function(fault: Fault) -> Any:
    found: Any = fault.module
    for part in fault.name.split("."):
        found = vars(found)[part]
    while not hasattr(found, "__code__"):
        found = next(
            getattr(found, a) for a in ("__wrapped__", "fget", "func") if hasattr(found, a)
        )
    return found


def _forget() -> None:
    for module in modules():
        for value in vars(module).values():
            if hasattr(value, "cache_clear") and "blocks" not in module.__name__:
                value.cache_clear()


@contextmanager
def injected(fault: Fault) -> Iterator[None]:
    """The running code has the fault, wherever its function or table was imported."""
    tree = ast.fix_missing_locations(ast.Module([fault.node], []))
    code = compile(tree, fault.module.__file__, "exec")
    if isinstance(fault.node, ast.FunctionDef):
        (new,) = (
            c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == fault.node.name
        )
        places = [(function := _function(fault), "__code__", function.__code__)]
    else:
        exec(code, scope := dict(vars(fault.module)))
        new, old = scope[fault.name], getattr(fault.module, fault.name)
        ours = (m for name, m in list(sys.modules.items()) if name.startswith("refsynth."))
        places = [(m, key, old) for m in ours for key, value in vars(m).items() if value is old]
    try:
        for holder, key, _ in places:
            setattr(holder, key, new)
        _forget()
        yield
    finally:
        for holder, key, old in places:
            setattr(holder, key, old)
        _forget()


def operator(circuit: rs.Circuit | rs.Program) -> Operator:
    """By Qiskit's gates, Stim's tableaux and Python's arithmetic."""
    result = QuantumCircuit(circuit.num_qubits)
    for name, qubits, *rest in circuit:
        if name.isupper():
            matrix = stim.Tableau.from_named_gate(name).to_unitary_matrix(endian="little")
            result.append(library.UnitaryGate(matrix.astype(complex), check_input=False), qubits)
        else:
            angles = (
                eval(text.replace("^", "**"), vars(math).copy()) for text in (rest or [()])[0]
            )
            result.append(QISKIT[name](*angles), qubits)
    ends = [*(circuit.output_permutation or ())]
    result.append(library.PermutationGate(ends), range(len(ends))) if ends else None
    return Operator(result)


class Request(NamedTuple):
    """`ask` gives a checked circuit, which must do what `given` does, or make the same state."""

    name: str
    ask: Callable[[], Any]
    given: rs.Circuit | rs.Program
    is_state: bool = False

    def is_right(self, circuit: rs.Circuit | rs.Program) -> bool:
        """The judgement of Qiskit."""
        found, wanted = operator(circuit), operator(self.given)
        if self.is_state:
            return Statevector(found.data[:, 0]).equiv(Statevector(wanted.data[:, 0]), atol=1e-5)
        return found.equiv(wanted, atol=1e-5)


def _from_text(text: str) -> rs.Result:
    return rs.synthesize(subject_in(Source.from_text(text)), "line", "maslov-yang")


@cache
def requests() -> list[Request]:
    """Of each entry point, and of `optimize` for each gate."""
    generator, found = np.random.default_rng(0), []

    def drawn(names: str, n: int, count: int) -> list[rs.Operation]:
        operations = []
        for name in generator.permutation(np.resize(names.split(), count)).tolist():
            name, _, angle = name.partition(":")
            shape = gates.signature(name)
            width = len(shape.axes) if shape else len(stim.Tableau.from_named_gate(name))
            angles = [
                angle or f"{generator.uniform(0.1, 1.4):.3f}"
                for _ in range(shape.parameters if shape else 0)
            ]
            operations.append(
                rs.Operation(name, tuple(generator.permutation(n)[:width].tolist()), tuple(angles))
            )
        return operations

    def optimizing(name: str, names: str, n: int, count: int, **options: Any) -> None:
        given = rs.Program(n, tuple(drawn(names, n, count)))
        found.append(Request(name, partial(rs.optimize, given, effort="fast", **options), given))

    cliffords = "x y z h s sdg sx sxdg cx cy cz swap"
    one_way = rs.Topology.from_edges([(0, 1), (2, 1), (2, 3)], directed=True)
    for method in rs.methods():
        for names in (cliffords, "cx cz s x z sdg", "cx swap"):
            given = rs.Circuit(4, [operation[:2] for operation in drawn(names, 4, 36)])
            device = "line" if method.endswith(("yang", "kms", "line")) else None
            ask = partial(rs.synthesize, given, device, method, "fast")
            found += [Request(method, ask, given)] * (method not in ("exact", "auto"))
    for device in ("line", "full", one_way):
        given = rs.Circuit(4, [operation[:2] for operation in drawn(cliffords, 4, 36)])
        found.append(Request("auto", partial(rs.synthesize, given, device, effort="fast"), given))
        found.append(Request("prepare", partial(rs.prepare, given, device, "fast"), given, True))
    turns = " ".join(f"{g}:{a}" for g in ("rx", "ry", "rz") for a in ("pi/2", "pi", "-pi/2"))
    given = rs.Program(3, (*drawn(f"{turns} cx cu1:pi crz:pi u3:pi/2", 3, 26), *drawn("t", 1, 2)))
    found.append(Request("read", partial(_from_text, rs.format_circuit(given)), given))
    for metric in ("size", "depth"):
        optimizing("mixed", f"{cliffords} t tdg rx ry rz", 3, 24, metric=metric)
        optimizing(
            "phases", "cx cx t tdg s z x rz:sin(1) rz:cos(1) rz:sqrt(2)", 3, 20, metric=metric
        )
    optimizing("turns", f"{turns} cx cz t", 3, 24, metric="size")
    optimizing("one way", "cx cz t h swap", 4, 8, topology=one_way, route=True)
    for name in (*gates._SIGNATURES, *gates.STIM_GATES):
        n = max(3, len(gates.signature(name).axes) if gates.signature(name) else 0)
        optimizing(
            name, f"{name} cx {name} h cx t", n, 6, topology="line", route=True, metric="size"
        )
    return found


@cache
def reach() -> list[tuple[Request, set[tuple[str, str]]]]:
    """The requests that succeed without a fault, and the functions that each runs."""
    found = []
    for request in requests():
        codes: set[CodeType] = set()
        _forget()
        sys.setprofile(lambda frame, *_, codes=codes: codes.add(frame.f_code))
        try:
            circuit = request.ask().circuit
        except rs.RefsynthError:
            continue
        finally:
            sys.setprofile(None)
        if not request.is_right(circuit):
            raise AssertionError(f"{request.name} is wrong without any fault")
        names = {(c.co_filename, name) for c in codes for name in (c.co_qualname, *c.co_names)}
        found.append((request, names))
    return found


def _give_up(*_: object) -> None:
    raise TimeoutError


def outcome(fault: Fault) -> str:
    """The worst that comes of it: wrong, caught by the check, another error, or harmless."""
    place = fault.module.__file__, fault.name
    chosen = [r for r, names in reach() if r.name == fault.key]
    chosen = chosen or [r for r, names in reach() if place in names]
    if not chosen and not isinstance(fault.node, ast.FunctionDef):
        chosen = [r for r, names in reach() if any(name == fault.name for _, name in names)]
    seen, before = set(), signal.signal(signal.SIGVTALRM, _give_up)
    for request in chosen[:: math.ceil(len(chosen) / MOST_REQUESTS) or 1]:
        try:
            with injected(fault), warnings.catch_warnings(action="ignore"):
                signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
                try:
                    circuit = request.ask().circuit
                finally:
                    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        except (rs.CheckError, rs.UndecidedError) as error:
            seen.add("error" if isinstance(error, rs.NotConvergedError) else "caught")
        except Exception:
            seen.add("error")
        else:
            seen.add("harmless" if request.is_right(circuit) else "wrong")
    signal.signal(signal.SIGVTALRM, before)
    return next((k for k in ("wrong", "caught", "error", "harmless") if k in seen), "not reached")


def injected_faults(run: Run) -> None:
    """A row for each package."""
    counts: dict[str, Counter[str]] = {name: Counter() for name in (*PACKAGES, "All")}
    for fault in faults():
        if (kind := outcome(fault)) == "wrong":
            print("wrong:", fault.text, file=sys.stderr)
        for name in (fault.module.__name__.split(".")[1], "All"):
            counts[name][kind] += 1
    kinds = ("caught", "error", "harmless", "not reached", "wrong")
    header = ["Package", "Faults", "Stopped by the check", "Stopped by another error"]
    header += ["Right circuits", "Not reached", "Wrong circuit returned"]
    rows = ([name, c.total(), *(c[kind] for kind in kinds)] for name, c in counts.items() if c)
    show(header, rows)


if __name__ == "__main__":
    main(__doc__, injected_faults)
