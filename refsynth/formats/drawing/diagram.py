"""Where each gate of a circuit goes in a picture, and that picture as text or as shapes."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from math import ceil
from typing import NamedTuple

from refsynth.errors import InputError, listed
from refsynth.formats.drawing.scene import (
    FAINT,
    GREY,
    INK,
    PAPER,
    Disc,
    Line,
    Rectangle,
    Scene,
    Shape,
    Text,
    text_width,
)
from refsynth.model.circuit import Circuit
from refsynth.model.program import Operation, Program

CONTROL, TARGET, SWAP, BARRIER = "@", "(+)", "x", ":"
"""The symbols with shapes of their own. Any other is a name in a box."""

_CONTROLLED = re.compile(r"(c|cc|c[0-9]+)(x|y|z|h|sx|swap|r[xyz]|u[13]?|p|sqrtx)")
_LONGEST_LABEL = 24

_PITCH, _TOP, _BOX = 28, 20, "#e3edfb"


class Item(NamedTuple):
    """An operation: a symbol for each of its wires, and a line from `top` to `bottom`."""

    symbols: dict[int, str]
    top: int
    bottom: int


class Column(NamedTuple):
    """Items that do not overlap. A layer takes several columns where its lines would cross."""

    layer: int
    items: list[Item]


class Diagram(NamedTuple):
    """The name of each wire shown, the columns, and notes that go below them."""

    wires: list[str]
    columns: list[Column]
    notes: list[str]


def lay_out(circuit: Circuit | Program, max_wires: int, max_columns: int) -> Diagram:
    """Every operation as early as its qubits and bits allow, cut short at the two limits."""
    if min(max_wires, max_columns) < 1:
        raise InputError("a picture needs at least 1 wire and 1 column")
    n, shown = circuit.num_qubits, min(circuit.num_qubits, max_wires)
    layers, depth = _first_layers(circuit, shown, max_columns)
    every = (Column(t, items) for t, layer in enumerate(layers) for items in _columns(layer, shown))
    columns = [column for _, column in zip(range(max_columns + 1), every, strict=False)]
    notes = []
    if len(columns) > max_columns or depth > max_columns:
        last = columns[:max_columns][-1].layer + 1 if columns else 0
        notes.append(f"cut short in layer {last} of {depth:,}")
    if shown < n:
        notes.append(f"the first {shown} of {n:,} wires")
    if circuit.output_permutation:
        notes.append(f"the outputs end on wires {listed(list(circuit.output_permutation), 32)}")
    return Diagram(_wire_names(circuit)[:shown], columns[:max_columns], notes)


def _wire_names(circuit: Circuit | Program) -> list[str]:
    names = [f"q{wire}" for wire in range(circuit.num_qubits)]
    if isinstance(circuit, Program):
        registers = circuit.quantum_registers if len(circuit.quantum_registers) > 1 else ()
        own = circuit.wire_names or [f"{r.name}[{i}]" for r in registers for i in range(r.size)]
        names = list(map(_label, own)) if len(own) == len(names) else names
    return names


def _first_layers(
    circuit: Circuit | Program, wires: int, count: int
) -> tuple[list[list[Operation]], int]:
    """What the first `count` layers do on the first `wires` wires, and the number of layers."""
    layers: list[list[Operation]] = [[] for _ in range(min(count, len(circuit)))]
    free = dict.fromkeys(range(circuit.num_qubits), 0)
    for operation in circuit:
        used: tuple[int, ...] = operation.qubits
        if not used:
            continue
        if isinstance(operation, Operation) and (operation.bits or operation.condition):
            read = operation.condition.bits if operation.condition else ()
            used += tuple(~bit for bit in chain(operation.bits, read))
        time = max([free.get(key, 0) for key in used])
        for key in used:
            free[key] = time + 1
        if time < count and min(operation.qubits) < wires:
            layers[time].append(Operation(*operation))
    return layers, max(free.values(), default=0)


def _columns(layer: Iterable[Operation], wires: int) -> list[list[Item]]:
    columns: list[list[Item]] = []
    for operation in sorted(layer, key=lambda operation: min(operation.qubits)):
        symbols = dict(zip(operation.qubits, _symbols(operation), strict=True))
        visible = {wire: symbol for wire, symbol in symbols.items() if wire < wires}
        item = Item(visible, min(symbols), min(max(symbols), wires))
        if column := next((c for c in columns if c[-1].bottom < item.top), None):
            column.append(item)
        else:
            columns.append([item])
    return columns


def _symbols(operation: Operation) -> list[str]:
    name, count = operation.name, len(operation.qubits)
    if name == "barrier":
        return [BARRIER] * count
    match = _CONTROLLED.fullmatch(name)
    base = match[2] if match else name
    label = base.upper().replace("DG", "dg") if len(base) <= 4 else base
    label += f"({','.join(operation.parameters)})" * bool(operation.parameters)
    if name == "measure" and operation.bits:
        label = f"M>c{operation.bits[0]}"
    if base == "swap":
        ends = [SWAP, SWAP]
    elif match:
        ends = [{"x": TARGET, "z": CONTROL}.get(base, _label(label))]
    elif len(axes := re.findall("!?[XYZ](?={)", operation.targets)) == count:
        ends = [f"{_label(label)}:{axis}" for axis in axes]
    else:
        ends = [_label(label) + f":{index}" * (count > 1) for index in range(count)]
    if condition := _condition(operation):
        plain = {TARGET: "X", CONTROL: "Z", SWAP: "SWAP"}.get(ends[-1], ends[-1])
        ends[-1] = f"{plain} if {_label(condition)}"
    return [CONTROL] * (count - len(ends)) + ends


def _condition(operation: Operation) -> str:
    """OpenQASM's `if`, or the result or sweep bit that controls one of Stim's gates."""
    if operation.condition:
        bits, value = operation.condition
        return f"c{bits.start}" + f"..{bits.stop - 1}" * (len(bits) > 1) + f"={value}"
    control = re.search(r"(rec|sweep)\[.*?\]", operation.targets)
    return control[0] if control else ""


def _label(text: str) -> str:
    text = "".join(character if character.isprintable() else "?" for character in text)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def diagram_text(diagram: Diagram, width: int = 100) -> str:
    """The diagram in ASCII, folded to `width`, with each layer's number above its first column."""
    margin = max(map(len, diagram.wires), default=0)
    names = ["", *chain.from_iterable((f"{name}:", "") for name in diagram.wires)]
    start = [name.rjust(margin + 1) + " " for name in names]
    pages = [start]
    for strip in _strips(diagram):
        if len(pages[-1][0]) + len(strip[0]) > width and pages[-1] is not start:
            pages.append(start)
        pages[-1] = [line + piece for line, piece in zip(pages[-1], strip, strict=True)]
    texts = ["\n".join(line.rstrip() for line in page).strip("\n") for page in pages]
    notes = "\n".join(f"({note})" for note in diagram.notes)
    return "\n\n".join(filter(None, [*texts, notes])) + "\n" if diagram.wires else "(no qubits)\n"


def _strips(diagram: Diagram) -> Iterator[list[str]]:
    """For each column: its heading, then for each wire its own line and the one below it."""
    previous = None
    for layer, items in diagram.columns or [Column(0, [])]:
        cells = [""] * (2 * len(diagram.wires) + 1)
        for symbols, top, bottom in items:
            if BARRIER not in symbols.values():
                cells[2 * top : 2 * bottom] = "|" * (2 * (bottom - top))
            for wire, symbol in symbols.items():
                cells[2 * wire] = symbol
        heading = str(layer + 1) if items and layer != previous else ""
        size = max(map(len, [heading, *cells])) // 2 * 2 + 3
        lines = [cell.center(size, " " if row % 2 else "-") for row, cell in enumerate(cells[:-1])]
        yield [heading.center(size), *lines]
        previous = layer


def diagram_scene(diagram: Diagram) -> Scene:
    """Wires from left to right. Every other layer is shaded, and each has its number."""
    left = ceil(max(map(text_width, diagram.wires), default=0)) + 16
    bottom = _TOP + _PITCH * len(diagram.wires)
    shading: list[Shape] = []
    gates: list[Shape] = []
    x, starts = left + 4, {}
    for layer, items in diagram.columns:
        width = max([24, *(_box_width(s) + 6 for item in items for s in item.symbols.values())])
        if layer not in starts:
            starts[layer] = x
            gates.append(Text(x + width / 2, 10, str(layer + 1), 9, "middle", GREY))
        if layer % 2 == 0:
            shading.append(Rectangle(x, _TOP, width, bottom - _TOP, FAINT))
        gates += [shape for item in items for shape in _item(item, x + width / 2, bottom)]
        x += width
    wires: list[Shape] = []
    for wire, name in enumerate(diagram.wires):
        y = _height(wire)
        wires += [Text(left - 6, y, name, anchor="end"), Line(left, y, x + 8, y, GREY)]
    notes = [Text(8, bottom + 14 + 16 * i, n, fill=GREY) for i, n in enumerate(diagram.notes)]
    right = max([x + 16, *(ceil(text_width(note)) + 16 for note in diagram.notes)])
    return Scene(right, bottom + 8 + 16 * len(notes), [*shading, *wires, *gates, *notes])


def _height(wire: int) -> float:
    return _TOP + _PITCH * (wire + 0.5)


def _box_width(symbol: str) -> int:
    return 18 if symbol == TARGET else 2 * ceil(max(9, text_width(symbol, 11) / 2 + 4))


def _item(item: Item, x: float, edge: float) -> Iterator[Shape]:
    if item.top < item.bottom and BARRIER not in item.symbols.values():
        yield Line(x, _height(item.top), x, min(_height(item.bottom), edge))
    for wire, symbol in item.symbols.items():
        y = _height(wire)
        if symbol == CONTROL:
            yield Disc(x, y, 3.5, INK)
        elif symbol == TARGET:
            yield from (Disc(x, y, 8, PAPER), Line(x - 8, y, x + 8, y), Line(x, y - 8, x, y + 8))
        elif symbol == SWAP:
            yield from (Line(x - 5, y - 5, x + 5, y + 5), Line(x - 5, y + 5, x + 5, y - 5))
        elif symbol == BARRIER:
            yield Rectangle(x - 2, y - _PITCH / 2, 4, _PITCH, "#b6bcc6")
        else:
            width = _box_width(symbol)
            yield Rectangle(x - width / 2, y - 9, width, 18, _BOX, INK)
            yield Text(x, y, symbol, 11, "middle")
