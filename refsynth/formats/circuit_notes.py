"""What the circuit formats share: limits, registers, and comments that declare lists of wires."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, islice

from refsynth.errors import InputError, shown
from refsynth.formats.source import Source
from refsynth.model.program import Operation, Program, Register
from refsynth.model.program.gates import ANNOTATIONS
from refsynth.model.program.narrowing import Narrowing

MAX_EXPANSION = 5_000_000
"""How many operations custom gates, broadcasting and REPEAT may add to those written out."""
ITEMS_PER_OPERATION = 16
"""So many wires, bits or characters in a long operation count as one more towards that limit."""
MAX_BITS = 1 << 20
"""The most classical bits that a circuit may have."""

_MQT_LAYOUT = re.compile(r"^[ \t]*// ?([io])((?:[ \t]+[0-9]{1,9})+)[ \t]*$", re.MULTILINE)


class Expansion:
    """Counts the operations that a file asks for beyond those that it writes out."""

    def __init__(self) -> None:
        self.added = 0

    def add(self, count: int) -> None:
        """Refuse, before they are made, `count` more operations than the limit allows."""
        self.added += count
        if self.added > MAX_EXPANSION:
            raise InputError(f"this expands the circuit past the limit of {MAX_EXPANSION:,} gates")


def total_size(sizes: Iterable[int]) -> int:
    """The sum, which is refused as soon as it passes the limit."""
    total = Expansion()
    for size in sizes:
        total.add(size)
    return total.added


def with_few_tests(program: Program) -> Program:
    """The program, unless its conditions test so many bits that scheduling it would take hours."""
    if (bits := Narrowing(program)).conditions:
        tests = Counter(op.condition.bits for op in program.operations if op.condition)
        total_size(n * (len(bits.runs(span)) // ITEMS_PER_OPERATION) for span, n in tests.items())
    return program


def declared_text(source: Source, marker: str, key: str) -> tuple[str, int] | None:
    """What follows the colon in the one comment such as `// key: text`, and its line."""
    if key not in source.text:
        return None
    matches = re.finditer(rf"^[ \t]*{marker}[ \t]*{key}[ \t]*:(.*)", source.text, re.MULTILINE)
    found = [(match[1].strip(), source.line_at(match.start())) for match in islice(matches, 2)]
    if len(found) > 1:
        raise source.error(f"{key} is declared twice", found[1][1])
    return found[0] if found else None


def declared_list(source: Source, marker: str, key: str) -> tuple[tuple[int, ...], int] | None:
    """The numbers in a comment such as `// key: [2, 0, 1]`, and its line."""
    if (found := declared_text(source, marker, key)) is None:
        return None
    text, line = found
    items = text[1:-1].replace(",", " ").split()
    if text[:1] + text[-1:] != "[]" or not all(re.fullmatch("[0-9]{1,9}", i) for i in items):
        raise source.error(f"{key} needs a list such as [1, 0], not {shown(text)}", line)
    return tuple(map(int, items)), line


def with_declarations(program: Program, source: Source, marker: str) -> Program:
    """The program with the layout, the outputs and the zero wires that its comments declare."""
    if marker == "//" and not re.search("input_layout|output_permutation", source.text):
        program = _with_mqt_layouts(program, source)
    if layout := declared_list(source, marker, "input_layout"):
        with source.blamed(layout[1]):
            program = replace(program, input_layout=layout[0])
    if outputs := declared_list(source, marker, "output_permutation"):
        with source.blamed(outputs[1], "output_permutation"):
            program = replace(program, output_permutation=outputs[0])
    if zeros := declared_list(source, marker, "zero_wires"):
        with source.blamed(zeros[1]):
            program = replace(program, zero_wires=zeros[0])
    return program


def _with_mqt_layouts(program: Program, source: Source) -> Program:
    """MQT heads a file with `// i` and `// o`: the wire on which each qubit starts, and ends.

    The first lists the ancillas too, after the qubits. The second leaves them out.
    """
    head = source.text[: next(re.finditer(r"^[ \t]*[^\s/]|\Z", source.text, re.MULTILINE)).start()]
    found = {match[1]: match for match in _MQT_LAYOUT.finditer(head)}
    if not found:
        return program
    line = source.line_at(max(match.start() for match in found.values()))
    if len(found) == 1:
        source.warn(
            "MQT's layouts need both a line '// i' and a line '// o': this is a comment", line
        )
        return program
    starts, ends = (tuple(map(int, found[key][2].split())) for key in "io")
    if starts == tuple(range(len(starts))) and ends == starts[: len(ends)]:
        return program
    if len(ends) < len(starts):
        source.note(
            f"MQT's '// o' lists {len(ends)} qubits, so the other wires are taken for ancillas,"
            " which start and end at zero",
            line,
        )
    is_plain = starts == tuple(range(program.num_qubits)) and len(ends) == len(starts)
    with source.blamed(line, "MQT's layouts"):
        layout = None if is_plain else starts[: len(ends)]
        return replace(program, input_layout=layout, output_permutation=ends)


def declarations(marker: str, **lists: Sequence[int] | None) -> list[str]:
    """A comment line for each list that is not empty."""
    return [f"{marker} {key}: {list(values)}" for key, values in lists.items() if values]


def declarations_of(program: Program, marker: str) -> list[str]:
    """The comments that `with_declarations` reads."""
    layout, outputs, zeros = program.input_layout, program.output_permutation, program.zero_wires
    return declarations(marker, input_layout=layout, output_permutation=outputs, zero_wires=zeros)


def members_of(registers: Sequence[Register]) -> list[str]:
    """The name of each qubit or bit, as "q[0]"."""
    return [f"{name}[{index}]" for name, size in registers for index in range(size)]


def names_by_span(registers: Sequence[Register]) -> dict[range, str]:
    """The name of each register, under the qubits or bits that it has."""
    stops = zip(registers, accumulate(size for _, size in registers), strict=True)
    return {range(stop - size, stop): name for (name, size), stop in stops}


def unwritable(operation: Operation, kind: str) -> InputError:
    """The error for an operation that a format has no words for."""
    advice = "write the circuit in the format that it came in, with -o FILE"
    if operation.name in ANNOTATIONS:
        advice = "write the circuit as Stim, with -o FILE.stim"
    return InputError(f"{kind} cannot express {shown(str(operation))}: {advice}")
