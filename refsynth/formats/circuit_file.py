"""Circuit files: which format a file is in, and which one an extension asks for.

An encoder's file is its circuit, with the input wires and the logical operators declared.
"""

import json
import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise, starmap

from refsynth.errors import InputError, refused, shown
from refsynth.formats.circuit_notes import (
    declarations,
    declared_list,
    declared_text,
    unwritable,
    with_few_tests,
)
from refsynth.formats.foreign import refuse_foreign
from refsynth.formats.json import as_list, as_object, as_text, as_wholes, load_json
from refsynth.formats.json.circuit import circuit_to_json, format_circuit_json, parse_circuit_json
from refsynth.formats.matrices.npy import is_numpy_file
from refsynth.formats.qasm2.reader import parse_qasm
from refsynth.formats.qasm2.writer import format_qasm
from refsynth.formats.qasm3.writer import format_qasm3, in_qasm3_terms
from refsynth.formats.qc.reader import parse_qc
from refsynth.formats.qc.real import parse_real
from refsynth.formats.qc.writer import format_qc, in_qc_gates
from refsynth.formats.read_back import read_back, require_same, require_same_program
from refsynth.formats.source import Source
from refsynth.formats.stim import ALIASES, LINE, SHAPES
from refsynth.formats.stim.circuits import (
    EMPTY_CIRCUIT,
    format_stim,
    in_stim_terms,
    is_loop_end,
    parse_stim,
)
from refsynth.model import Circuit
from refsynth.model.code import Encoder
from refsynth.model.program import Program
from refsynth.model.program.folding import NotCliffordError, as_clifford_circuit
from refsynth.model.program.lowering import in_qasm_terms, rewritten

CIRCUIT_SUFFIXES = (".qasm", ".qasm3", ".qc", ".stim", ".json")

_WRITERS = {".qasm": format_qasm, ".qasm3": format_qasm3, ".qc": format_qc, ".stim": format_stim}
_MARKS = {
    ".qasm3": r"^[ \t]*(OPENQASM\s+3|qubit\s*(\[[^\]]*\]\s*|\s)\w+\s*;|include\s*.stdgates"
    r"|[a-zA-Z][^#/\n;]*\s\$[0-9]+\s*;)",
    ".qasm": r'^[ \t]*(OPENQASM\s+[0-9.]+\s*;|qreg\s+\w+\s*\[|include\s*")',
    ".qc": r"^[ \t;]*\.v\b",
    ".real": r"(?i)^[ \t]*\.(numvars|variables)\b",
}
_SNIFFED, _SNIFFED_LINES = 1 << 20, 200
"""How many characters, and for Stim how many lines, a format is recognised by."""

_COMMENT_MARKER = "(?:#|//)"
_LOGICALS = ("logical_x", "logical_z")


def _parse_qasm3(source: Source) -> Program:
    from refsynth.formats.qasm3.reader import parse_qasm3

    return parse_qasm3(source)


_READERS: dict[str, Callable[[Source], Program]] = {
    ".qasm": parse_qasm,
    ".qasm3": _parse_qasm3,
    ".qc": parse_qc,
    ".stim": parse_stim,
}
_READERS[".real"] = parse_real


def circuit_format(source: Source) -> str | None:
    """The usual extension of the circuit format that `source` is in, or None if it is in none.

    A circuit in a format that is known but not read is refused here, by that format's name.
    """
    if is_numpy_file(source):
        return None
    head = source.text[:_SNIFFED]
    if head.lstrip().startswith("{") or (source.suffix == ".json" and '"gates"' in head):
        refuse_foreign(source)
        return ".json" if '"gates"' in source.text else None
    if re.search(r"^[ \t]*OPENQASM\s+2", head, re.MULTILINE):
        return ".qasm"
    for suffix, mark in _MARKS.items():
        if re.search(mark, head, re.MULTILINE):
            return suffix
    refuse_foreign(source)
    if source.suffix in _READERS:
        return source.suffix
    return ".stim" if _looks_like_stim(head) else None


def _looks_like_stim(text: str) -> bool:
    """Whether it opens with an instruction and has no row of bits: "H" or "M 4" may be a title."""
    lines = [
        line for line in map(str.strip, text.split("\n", _SNIFFED_LINES)[:_SNIFFED_LINES]) if line
    ]
    code = [line for line in lines if line[0] != "#"]
    if not code:
        return EMPTY_CIRCUIT in lines
    if code[0].startswith("stim.Circuit("):
        return True
    match = LINE.fullmatch(code[0])
    word = match[1].upper() if match else ""
    if not match or not (word in SHAPES or word in ALIASES or word == "REPEAT"):
        return False
    has_rows = any(re.match(r"[\[(\"']*[0-9]", line) for line in code)
    return not has_rows and not re.search("[=:]", match[4])


def is_circuit(source: Source) -> bool:
    """Whether the file holds a circuit rather than a matrix or a tableau."""
    return circuit_format(source) is not None


def read_program(path: str | os.PathLike[str]) -> Program:
    """Any circuit, from an OpenQASM, .qc, .real, Stim or JSON file. "-" is standard input."""
    return parse_program(Source.read(path))


def parse_program(source: str | Source) -> Program:
    """Any circuit, from the text of a file in any format that `read_program` takes."""
    if isinstance(source, str):
        source = Source.from_text(source)
    elif not isinstance(source, Source):
        raise InputError(f"this takes the text of a circuit, not {shown(source)}; see read_program")
    suffix = circuit_format(source)
    if suffix is None:
        raise source.error("this is no circuit in OpenQASM, .qc, Stim or JSON")
    if suffix == ".json":
        return Program.from_circuit(parse_circuit_json(source))
    with source.blamed():
        return with_few_tests(_READERS[suffix](source))


def read_circuit(path: str | os.PathLike[str]) -> Circuit:
    """The CNOT or Clifford circuit in a file, or on standard input for "-"."""
    return parse_circuit(Source.read(path))


def parse_circuit(source: Source) -> Circuit:
    """The CNOT or Clifford circuit in `source`. Anything else is refused with its line."""
    if circuit_format(source) == ".json":
        return parse_circuit_json(source)
    return clifford_circuit(parse_program(source), source)


def clifford_circuit(program: Program, source: Source | None = None) -> Circuit:
    """The program as a `Circuit`, if its rotations cancel. `source` is where it is from."""
    try:
        return as_clifford_circuit(program)
    except NotCliffordError as error:
        if source is None:
            raise
        advice = "" if error.is_rounded else "; `refsynth optimize` takes such circuits"
        raise source.error(f"{error}{advice}", program.first_lines.get(error.operation)) from None


def require_circuit_suffix(suffix: str) -> None:
    """Refuse an extension that names no circuit format. No extension means OpenQASM."""
    if suffix and suffix not in CIRCUIT_SUFFIXES:
        raise InputError(f"the extension {shown(suffix)} is none of {' '.join(CIRCUIT_SUFFIXES)}")


def written_format(program: Program, suffix: str) -> str:
    """The format that an extension asks for. With .qasm or none it is OpenQASM 2, unless only
    OpenQASM 3 has the program's symbols, or its tests of parts of registers."""
    symbolic = next(
        (op for op in program.distinct_operations if op.parameters and op.symbols), None
    )
    if suffix not in ("", ".qasm"):
        if symbolic and suffix != ".qasm3":
            raise unwritable(symbolic, f"a {suffix} file")
        return suffix
    stops = [0, *accumulate(size for _, size in program.classical_registers)]
    stops.append(max((bit + 1 for op in program.distinct_operations for bit in op.bits), default=0))
    tested = {op.condition.bits for op in program.distinct_operations if op.condition}
    return ".qasm3" if symbolic or tested - {*starmap(range, pairwise(stops))} else ".qasm"


def translated(program: Program, suffix: str) -> Program:
    """The program in the gates that a file with the given extension would hold."""
    if (suffix := written_format(program, suffix)) == ".qasm3":
        return rewritten(program, in_qasm3_terms)
    if suffix == ".json":
        plain = Program.from_circuit(clifford_circuit(program))
        return replace(plain, zero_wires=program.zero_wires)
    if suffix == ".qc":
        return in_qc_gates(program)
    return rewritten(program, in_stim_terms if suffix == ".stim" else in_qasm_terms)


def format_circuit(circuit: Circuit | Program, suffix: str = ".qasm") -> str:
    """The text of a file with the extension `suffix`: .qasm, .qasm3, .qc, .stim or .json.

    A `Circuit`'s SWAPs are written as CNOTs. The text is read back, and is returned only if that
    gives the circuit again.
    """
    if not isinstance(circuit, Circuit | Program):
        given = refused(circuit, "program", "circuit")
        raise InputError(f"this takes a Circuit or a Program, not {given}")
    require_circuit_suffix(suffix)
    if suffix == ".json":
        plain = clifford_circuit(circuit) if isinstance(circuit, Program) else circuit
        text = format_circuit_json(plain)
        require_same("the circuit", plain, read_back(text, suffix, parse_circuit_json))
        return text
    if isinstance(circuit, Circuit):
        circuit = Program.from_circuit(circuit.without_swaps())
    suffix = written_format(circuit, suffix)
    program, reader = translated(circuit, suffix), _READERS[suffix]
    if suffix == ".stim" and any(map(is_loop_end, program.distinct_operations)):
        reader = partial(parse_stim, keep_loops=True)
    text = _WRITERS[suffix](program)
    require_same_program(program, read_back(text, suffix, reader), suffix)
    return text


def format_encoder(
    encoder: Encoder, suffix: str = ".qasm", written: Circuit | Program | None = None
) -> str:
    """The text of a circuit file that declares what `audit` needs. A state declares nothing.

    `written` is the encoder's circuit in other gates.
    """
    text = format_circuit(encoder.circuit if written is None else written, suffix)
    if not encoder.input_wires:
        return text
    text = _with_inputs(text, encoder, suffix)
    found = read_back(text, suffix, lambda each: [declared_inputs(each), *declared_logicals(each)])
    wanted = [tuple(encoder.input_wires), list(encoder.logical_x), list(encoder.logical_z)]
    require_same("the encoder's inputs and logical operators", wanted, found)
    return text


def _with_inputs(text: str, encoder: Encoder, suffix: str) -> str:
    if suffix == ".json":
        return json.dumps(circuit_to_json(encoder.circuit) | encoder_fields(encoder)) + "\n"
    marker = "#" if suffix in (".qc", ".stim") else "//"
    lines = declarations(marker, input_wires=encoder.input_wires)
    for key, strings in zip(_LOGICALS, (encoder.logical_x, encoder.logical_z), strict=True):
        lines.append(f"{marker} {key}: [{', '.join(strings)}]")
    after_header = 0 if marker == "#" else text.index("];\n") + 3
    return "".join([text[:after_header], *(line + "\n" for line in lines), text[after_header:]])


def encoder_fields(encoder: Encoder) -> dict[str, object]:
    """The declarations, as fields of a JSON object."""
    return {key: list(getattr(encoder, key)) for key in ("input_wires", *_LOGICALS)}


def declared_inputs(source: Source) -> tuple[int, ...] | None:
    """The input wires that a circuit file declares, if it does."""
    if circuit_format(source) != ".json":
        found = declared_list(source, _COMMENT_MARKER, "input_wires")
        return found[0] if found else None
    with source.blamed():
        wires = as_object(load_json(source), "the circuit").get("input_wires")
        return None if wires is None else as_wholes(wires, "input_wires")


def declared_logicals(source: Source) -> list[list[str]]:
    """The logical Xs and the logical Zs that a circuit file declares. Both may be empty."""
    if circuit_format(source) != ".json":
        found = (declared_text(source, _COMMENT_MARKER, key) for key in _LOGICALS)
        return [re.findall(r"[^\s,\[\]'\"]+", each[0]) if each else [] for each in found]
    with source.blamed():
        fields = as_object(load_json(source), "the circuit")
        return [[as_text(s, key) for s in as_list(fields.get(key, []), key)] for key in _LOGICALS]
