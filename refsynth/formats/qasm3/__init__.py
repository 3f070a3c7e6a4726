"""OpenQASM 3 (Cross et al., 2022): the names that its files take for granted.

Start with reader.py. syntax.py gets its statements from the reference parser. scope.py knows what
their names stand for, values.py their expressions, and if_tests.py their tests. gates.py expands
a call with its modifiers into the pieces of pieces.py, and subroutines.py the call of a `def`.
dialects.py has what Braket and Stim add. writer.py needs no parser.

Without a version line, a file is known by `qubit`, `stdgates.inc` or a physical qubit. The gates
that OpenQASM 2 takes undeclared are taken here too, but only `sxdg` with a modifier. Where an
integer is needed, 7/2 is 3. On writing, an `angle` that ends up divided becomes `float[64]`, and a
constant with a power or a function becomes its value, since Qiskit's importer reads neither.
"""

STANDARD_GATES = frozenset(
    {"p", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "rx", "ry", "rz", "cx", "cy", "cz"}
    | {"cp", "crx", "cry", "crz", "ch", "swap", "ccx", "cswap", "cu", "CX", "phase", "cphase"}
    | {"id", "u1", "u2", "u3"}
)
"""The gates of stdgates.inc."""

_RESERVED = """OPENQASM include defcalgrammar def cal defcal gate extern box let break continue if
else end return for while in switch case default nop pragma input output const readonly mutable qreg
qubit creg bool bit int uint float angle complex array void duration stretch gphase inv pow ctrl
negctrl durationof sizeof delay reset measure barrier true false im U pi π tau τ euler ℇ"""
RESERVED = frozenset(_RESERVED.split())

RENAMED_INPUTS = "renamed_inputs"
"""The comment `// renamed_inputs: t_ for t` keeps the name of an input that a gate also has."""

DELAYS = {"delay": "dt"} | {f"delay_{unit}": unit for unit in ("ns", "us", "ms", "s")}
"""Our names for a wait, each with its unit."""
