"""Reading RevLib's .real format (Wille et al., 2008), with the gates as RevKit simulates them."""

import re

from refsynth.errors import InputError, counted, shown
from refsynth.formats.circuit_notes import Expansion, with_declarations
from refsynth.formats.qc import qc_operations
from refsynth.formats.qc.reader import Listed, distinct_names
from refsynth.formats.source import Source
from refsynth.model.program import Operation, Program

_KEYS = (".version", ".numvars", ".variables", ".inputs", ".outputs", ".constants", ".garbage")
_LABELS = (".inputbus", ".outputbus", ".state")
_GATE = re.compile(r"(t|f|p|pi|v|v\+|h)([0-9]{0,9})")
_MOVES = {
    ("header", ".define"): "definition",
    ("header", ".begin"): "gates",
    ("gates", ".end"): "end",
}


def parse_real(source: Source) -> Program:
    """The program. `.constants` gives the wires that start at 0 or 1, and `.garbage` those lost."""
    header, statements = _outline(source)
    with source.blamed(header[".variables"].line):
        wires = {name: k for k, name in enumerate(distinct_names(header[".variables"].words))}
    counts, line = header.get(".numvars", Listed([str(len(wires))], 0))
    if counts != [str(len(wires))]:
        raise source.error(f".variables names {counted(len(wires), 'wire')}", line)
    constants = _flags(source, header, ".constants", "-01")
    garbage = _flags(source, header, ".garbage", "-1")
    known: dict[str, list[Operation]] = {}
    operations, lines, expansion = list[Operation](), list[int](), Expansion()
    for text, line in statements:
        if text not in known:
            with source.blamed(line):
                known[text] = _operations(text, wires)
        expansion.add(len(known[text]) - 1)
        operations += known[text]
        lines += [line] * len(known[text])
    program = Program(
        len(wires),
        tuple(operations),
        zero_wires=tuple(k for k, flag in enumerate(constants) if flag == "0"),
        one_wires=tuple(k for k, flag in enumerate(constants) if flag == "1"),
        wire_names=tuple(wires),
        kept_wires=tuple(k for k, flag in enumerate(garbage) if flag == "-"),
        first_lines=dict(zip(reversed(operations), reversed(lines), strict=True)),
        lines=lines,
    )
    return with_declarations(program, source, "#")


def _outline(source: Source) -> tuple[dict[str, Listed], list[tuple[str, int]]]:
    """The header's lines by their key, and each gate with its line.

    `.define` only spells a standard gate out in smaller ones, to give its cost.
    """
    header, statements, place, number = dict[str, Listed](), [], "header", 0
    try:
        for number, line in enumerate(source.text.split("\n"), 1):
            if not (text := line.partition("#")[0].strip()):
                continue
            key = text.split(None, 1)[0].lower()
            if place == "gates" and key != ".end":
                statements.append((text, number))
            elif place == "definition":
                place = "header" if key == ".enddefine" else place
            elif (place, key) in _MOVES:
                place = _MOVES[place, key]
            elif place != "header" or key not in (*_KEYS, *_LABELS):
                raise InputError(f"{shown(key)} is not read here: the header has {' '.join(_KEYS)}")
            elif key in header and key not in _LABELS:
                raise InputError(f"there is a second {key} line")
            else:
                header[key] = Listed(text.split()[1:], number)
    except InputError as error:
        raise source.error(str(error), number) from None
    if place != "end" or ".variables" not in header:
        raise source.error("a .real file needs .variables, and its gates between .begin and .end")
    return header, statements


def _flags(source: Source, header: dict[str, Listed], key: str, choices: str) -> str:
    n = len(header[".variables"].words)
    words, line = header.get(key, Listed(["-" * n], 0))
    if len(flags := "".join(words)) != n or flags.strip(choices):
        raise source.error(f"{key} needs one of {' '.join(choices)} for each of {n} wires", line)
    return flags


def _operations(text: str, wires: dict[str, int]) -> list[Operation]:
    word, *operands = text.split()
    if not (match := _GATE.fullmatch(word.lower())):
        raise InputError(f"unknown gate {shown(word)}: the gates are t, f, p, pi, v, v+ and h")
    names = [name if name in wires else name.removeprefix("-") for name in operands]
    if unknown := [name for name in names if name not in wires]:
        raise InputError(f"the wire {shown(unknown[0])} is not declared")
    kind, qubits, count = match[1], tuple(map(wires.__getitem__, names)), len(names)
    targets = 2 if kind in ("f", "p", "pi") else 1
    if len(set(qubits)) < count:
        raise InputError(f"{shown(word)} uses a wire twice")
    if count != int(match[2] or count) or count < targets + (kind[0] == "p"):
        raise InputError(f"{shown(word)} cannot act on {counted(count, 'wire')}")
    if names[-targets:] != operands[-targets:]:
        raise InputError(f"only a control of {shown(word)} can be negated")
    flips = [
        Operation("x", (q,)) for q, a, b in zip(qubits, operands, names, strict=True) if a != b
    ]
    if kind[0] == "p":  # Peres's gate is a Toffoli gate, and then a CNOT on its controls.
        steps = [qc_operations("tof", None, own)[0] for own in (qubits, qubits[:-1])]
        made = steps if kind == "p" else steps[::-1]
    elif kind == "v" and count < 3:
        made = [Operation("c" * (count - 1) + "sx", qubits)]
    elif kind[0] == "v":
        turn = Operation("h", qubits[-1:])
        made = [turn, *qc_operations("s" if kind == "v" else "s*", None, qubits), turn]
    else:
        made = qc_operations({"t": "tof", "f": "swap", "h": "h"}[kind], None, qubits)
    return [*flips, *made, *flips]
