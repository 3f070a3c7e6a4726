"""The instructions that programs know by name: what each gate commutes with, and is made of."""

import re
from functools import lru_cache
from typing import NamedTuple

_MANY_CONTROLS = re.compile("c([3-9]|[1-9][0-9]{1,4})([xz])")
MAX_DEFINED_CONTROLS = 8
"""A gate with more controls can be read from and written to .qc files only."""

_DEFINITIONS = {
    "id": "",
    "u0": "",
    "x": "u3(pi,0,pi) 0",
    "y": "u3(pi,pi/2,pi/2) 0",
    "z": "u1(pi) 0",
    "h": "u3(pi/2,0,pi) 0",
    "s": "u1(pi/2) 0",
    "sdg": "u1(-pi/2) 0",
    "t": "u1(pi/4) 0",
    "tdg": "u1(-pi/4) 0",
    "u1": "u3(0,0,p0) 0",
    "p": "u1(p0) 0",
    "rz": "u1(p0) 0",
    "rx": "u3(p0,-pi/2,pi/2) 0",
    "ry": "u3(p0,0,0) 0",
    "u2": "u3(pi/2,p0,p1) 0",
    "u": "u3(p0,p1,p2) 0",
    "sx": "h 0; s 0; h 0",
    "sxdg": "h 0; sdg 0; h 0",
    "cz": "h 1; cx 0 1; h 1",
    "cy": "sdg 1; cx 0 1; s 1",
    "ch": "ry(-pi/4) 1; cz 0 1; ry(pi/4) 1",
    "ecr": "s 0; h 1; s 1; h 1; cx 0 1; x 0",
    "swap": "cx 0 1; cx 1 0; cx 0 1",
    "crz": "u1(p0/2) 1; cx 0 1; u1(-p0/2) 1; cx 0 1",
    "cu1": "u1(p0/2) 0; crz(p0) 0 1",
    "cp": "cu1(p0) 0 1",
    "crx": "h 1; crz(p0) 0 1; h 1",
    "cry": "ry(p0/2) 1; cx 0 1; ry(-p0/2) 1; cx 0 1",
    "csx": "h 1; cu1(pi/2) 0 1; h 1",
    "cu3": "cu1(p2) 0 1; ry(p0/2) 1; cx 0 1; ry(-p0/2) 1; cx 0 1; cu1(p1) 0 1",
    "cu": "u1(p3) 0; cu3(p0,p1,p2) 0 1",
    "rzz": "cx 0 1; rz(p0) 1; cx 0 1",
    "rxx": "cx 0 1; rx(p0) 0; cx 0 1",
    "ccz": "h 2; ccx 0 1 2; h 2",
    "ccx": "h 2; t 0; t 1; t 2; cx 0 1; tdg 1; cx 1 2; t 2; cx 0 2; tdg 2; cx 0 1; cx 1 2;"
    " cx 0 2; tdg 2; cx 0 2; h 2",
    "cswap": "cx 2 1; ccx 0 1 2; cx 2 1",
    "rccx": "h 2; t 2; cx 1 2; tdg 2; cx 0 2; t 2; cx 1 2; tdg 2; h 2",
    "rc3x": "h 3; t 3; cx 2 3; tdg 3; h 3; cx 0 3; t 3; cx 1 3; tdg 3; cx 0 3; t 3; cx 1 3;"
    " tdg 3; h 3; t 3; cx 2 3; tdg 3; h 3",
}

STIM_GATES = {
    "C_XYZ": "sdg 0; h 0",
    "C_ZYX": "h 0; s 0",
    "C_NXYZ": "sdg 0; h 0; z 0",
    "C_XNYZ": "s 0; h 0",
    "C_XYNZ": "s 0; h 0; z 0",
    "C_NZYX": "z 0; h 0; sdg 0",
    "C_ZNYX": "h 0; sdg 0",
    "C_ZYNX": "z 0; h 0; s 0",
    "H_XY": "x 0; s 0",
    "H_YZ": "sx 0; z 0",
    "H_NXY": "s 0; x 0",
    "H_NXZ": "y 0; h 0",
    "H_NYZ": "z 0; sx 0",
    "SQRT_Y": "z 0; h 0",
    "SQRT_Y_DAG": "h 0; z 0",
    "II": "id 0; id 1",
    "XCX": "h 0; cx 0 1; h 0",
    "XCY": "h 0; cy 0 1; h 0",
    "YCX": "h 1; cy 1 0; h 1",
    "YCY": "sx 0; cy 0 1; sxdg 0",
    "CXSWAP": "cx 1 0; cx 0 1",
    "SWAPCX": "cx 0 1; cx 1 0",
    "CZSWAP": "h 0; cx 0 1; cx 1 0; h 1",
    "ISWAP": "h 0; cx 0 1; cx 1 0; h 1; s 0; s 1",
    "ISWAP_DAG": "h 0; cx 0 1; cx 1 0; h 1; sdg 0; sdg 1",
    "SQRT_ZZ": "cz 0 1; s 0; s 1",
    "SQRT_ZZ_DAG": "cz 0 1; sdg 0; sdg 1",
    "SQRT_XX": "h 0; cx 0 1; s 0; sx 1; h 0",
    "SQRT_XX_DAG": "h 0; cx 0 1; sdg 0; sxdg 1; h 0",
    "SQRT_YY": "sx 0; sx 1; cz 0 1; s 0; s 1; sxdg 0; sxdg 1",
    "SQRT_YY_DAG": "sx 0; sx 1; cz 0 1; sdg 0; sdg 1; sxdg 0; sxdg 1",
}
"""The Clifford gates that only Stim names, in gates that OpenQASM has too."""

NOISE = frozenset(
    (
        *("X_ERROR", "Y_ERROR", "Z_ERROR", "I_ERROR", "II_ERROR", "E", "ELSE_CORRELATED_ERROR"),
        *("DEPOLARIZE1", "DEPOLARIZE2", "PAULI_CHANNEL_1", "PAULI_CHANNEL_2"),
        *("HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1"),
    )
)
"""Stim's own list. Noise, like an annotation, is no work for a device."""
ANNOTATIONS = frozenset(("DETECTOR", "OBSERVABLE_INCLUDE"))
"""Statements about the results. They change no qubit and no bit."""


class Signature(NamedTuple):
    """`axes` has a letter for each qubit: "z" or "x" if the gate commutes with that Pauli operator
    there, and "-" if with neither."""

    parameters: int
    axes: str


_SIGNATURES = {
    name: Signature(parameters, axes)
    for names, parameters, axes in (
        ("id z s sdg t tdg", 0, "z"),
        ("rz u1 p u0", 1, "z"),
        ("x sx sxdg", 0, "x"),
        ("rx", 1, "x"),
        ("y h", 0, "-"),
        ("ry", 1, "-"),
        ("u2", 2, "-"),
        ("u3 u", 3, "-"),
        ("cx csx", 0, "zx"),
        ("cz", 0, "zz"),
        ("cy ch", 0, "z-"),
        ("ecr", 0, "-x"),
        ("swap", 0, "--"),
        ("crz cu1 cp rzz", 1, "zz"),
        ("crx", 1, "zx"),
        ("cry", 1, "z-"),
        ("rxx", 1, "xx"),
        ("cu3", 3, "z-"),
        ("cu", 4, "z-"),
        ("ccx", 0, "zzx"),
        ("ccz", 0, "zzz"),
        ("cswap", 0, "z--"),
        ("rccx", 0, "zz-"),
        ("rc3x", 0, "zzz-"),
        ("c3sqrtx", 0, "zzzx"),
    )
    for name in names.split()
}


@lru_cache(maxsize=1024)
def signature(name: str) -> Signature | None:
    """The signature of a standard unitary gate. Beyond ccx and ccz come c3x, c3z, c4x, ..."""
    if match := _MANY_CONTROLS.fullmatch(name):
        return Signature(0, "z" * int(match[1]) + match[2])
    return _SIGNATURES.get(name)


def definition_text(name: str) -> str | None:
    """The gate in simpler ones, on its qubits 0, 1, ... and with its parameters p0, p1, ...

    Each definition is exact up to a global phase, and uses only gates of the original qelib1.inc.
    In the end all come down to u3 and cx, which have none.
    """
    text = _DEFINITIONS.get(name, STIM_GATES.get(name))
    if name == "c3sqrtx":
        text = f"h 3; {_phase_on_all_ones(4, 2)}; h 3"
    elif (match := _MANY_CONTROLS.fullmatch(name)) and int(match[1]) <= MAX_DEFINED_CONTROLS:
        text = _phase_on_all_ones(int(match[1]) + 1, 1)
        text = f"h {match[1]}; {text}; h {match[1]}" if match[2] == "x" else text
    return text


def _phase_on_all_ones(n: int, divisor: int) -> str:
    """The phase pi / `divisor` on |1...1>, as a rotation on each parity in Gray code order."""
    steps = []
    for top in range(n):
        for count in range(1 << top):
            steps.append(f"u1({'-' * (count % 2)}pi/{divisor << n - 1}) {top}")
            if top:
                steps.append(f"cx {min((~count & count + 1).bit_length(), top) - 1} {top}")
    return "; ".join(steps)
