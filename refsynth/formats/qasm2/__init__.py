"""OpenQASM 2 (Cross, Bishop, Smolin and Gambetta, 2017): the names that its files take for granted.

Those are the language's own, and the gates that tools use without defining them, which a file's own
declaration outranks. reader.py reads a file, with the gates in scope in gates.py, and writer.py
writes one.

An opaque gate with the name and shape of a standard one is that gate. A custom gate may hold
`reset`, as Qiskit's `initialize` does, and its arguments are put in as text. A `barrier` without
operands holds all qubits, also those declared after it. On writing, 1e-5 gets a point and 07 loses
its zero, as the grammar asks, and a delay in ns is the opaque gate `delay_ns`.
"""

import re

from refsynth.model.program import Operation
from refsynth.model.program.gates import signature
from refsynth.model.program.lowering import definition

QELIB1 = frozenset(
    {"u3", "u2", "u1", "cx", "id", "x", "y", "z", "h", "s", "sdg", "t", "tdg"}
    | {"rx", "ry", "rz", "cz", "cy", "ch", "ccx", "crz", "cu1", "cu3"}
)
"""qelib1.inc as Cross, Bishop, Smolin and Gambetta (2017) give it. Every loader has these."""
BUILT_IN = {"U": "u3", "CX": "cx"}
KEYWORDS = frozenset(
    {"OPENQASM", "include", "qreg", "creg", "gate", "opaque", "measure", "reset", "barrier", "if"}
    | {"pi", "sin", "cos", "tan", "exp", "ln", "sqrt", *BUILT_IN}
)
_LOOSE_NUMBER = re.compile(r"(?<![\w.])(?<![0-9.][eE][-+])0*([0-9]+)([eE][-+]?[0-9]+)?(?![\w.])")

_RYY = "sx a; sx b; rzz({}) a,b; sxdg a; sxdg b"
EXTENSIONS = {
    # Qiskit and pytket.
    "cs": ("cs a,b", "cu1(pi/2) a,b"),
    "csdg": ("csdg a,b", "cu1(-pi/2) a,b"),
    "dcx": ("dcx a,b", "cx a,b; cx b,a"),
    "iswap": ("iswap a,b", "s a; s b; h a; cx a,b; cx b,a; h b"),
    "r": ("r(t,f) a", "u3(t,f-pi/2,pi/2-f) a"),
    "ryy": ("ryy(t) a,b", _RYY.format("t")),
    "rzx": ("rzx(t) a,b", "h b; rzz(t) a,b; h b"),
    # Quantinuum's native gates.
    "Rz": ("Rz(t) a", "rz(t) a"),
    "U1q": ("U1q(t,f) a", "u3(t,f-pi/2,pi/2-f) a"),
    "ZZ": ("ZZ a,b", "rzz(pi/2) a,b"),
    "RZZ": ("RZZ(t) a,b", "rzz(t) a,b"),
    "Rxxyyzz": ("Rxxyyzz(t,u,v) a,b", f"rxx(t) a,b; {_RYY.format('u')}; rzz(v) a,b"),
}
"""For each name, the head and the body of a definition."""

QISKIT_ECR = "gate ecr q0,q1 { s q0; sx q1; cx q0,q1; x q0; }"
"""Qiskit's declaration of a machine's own gate, which is kept whole."""

OPAQUE_EXTENSIONS = {"delay": "delay(t) a", "sleep": "sleep(t) a"} | {
    f"{name}{size}": f"{name}{size} {','.join(f'a{k}' for k in range(size))}"
    for name in ("order", "group")
    for size in range(2, 21)
}
"""Waits, and Quantinuum's hints on scheduling. They are kept, and nothing crosses them."""

GLOBAL_PHASE = "gphase"
"""PennyLane writes it with an angle and any number of qubits. It is left out."""


def strictly_spelt(text: str) -> str:
    """`text` with a point in each real and no zero before a whole number, as the grammar asks."""
    return _LOOSE_NUMBER.sub(lambda m: m[1] + (f".0{m[2]}" if m[2] else ""), text)


def standard_declaration(name: str) -> str | None:
    """A `gate` statement for a standard gate that is not in QELIB1, such as swap or sx."""
    shape, steps = signature(name), definition(name)
    if shape is None or steps is None or name in QELIB1:
        return None
    body = "".join(f" {_on_arguments(step)};" for step in steps)
    return f"gate {declared_head(name, shape.parameters, len(shape.axes))} {{{body} }}"


def declared_head(name: str, parameters: int, qubits: int) -> str:
    """As "name(p0,p1) a0,a1"."""
    names = tuple(f"p{index}" for index in range(parameters))
    return _on_arguments(Operation(name, tuple(range(qubits)), names))


def _on_arguments(step: Operation) -> str:
    return f"{step.label} {','.join(f'a{qubit}' for qubit in step.qubits)}"
