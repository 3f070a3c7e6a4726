"""A trace as frames side by side, as text or as shapes.

A frame is the matrix after a round, with marks on the cells that the invariant constrains.

Frames count rounds from 1, and a trace file from 0. A CNOT method without boxes has one stage, with
a round for each layer. A Clifford trace shows its stages, or its circuit if it has none. Beyond 300
frames or 300,000 cells, evenly spaced rounds are shown.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, groupby, pairwise
from math import ceil
from typing import NamedTuple

from refsynth.errors import InputError, shown
from refsynth.formats.drawing.scene import (
    FAINT,
    GREY,
    INK,
    Line,
    Rectangle,
    Scene,
    Shape,
    Text,
    text_width,
)
from refsynth.gf2.rows import rank_of
from refsynth.model import Box, Stage, Trace

MAX_TRACE_QUBITS = 256
MOST_CELLS, MOST_FRAMES = 300_000, 300
"""Beyond either of these, evenly spaced rounds stand for the rest."""

_ZERO, _PIVOT, _BROKEN = "#b9d7f5", "#f8b84e", "#ef5350"
_GROUND = {"0": _ZERO, "#": _PIVOT, "+": _PIVOT, "!": _BROKEN, "?": _BROKEN}
_PAGE, _MARGIN = 1000, 12
_TEXT_KEY = (
    "Each row follows its label, and ] marks the wires of a round's boxes. 1 . free cells;\n"
    "0 must be zero; # + one and zero under its own labels (invertible); ! ? break the invariant"
)


class Rule(NamedTuple):
    """The name of a stage's invariant, and whether it also forbids ones beyond a row's labels."""

    invariant: str
    triangular: bool


RULES = {
    "clearing": Rule("invariant 1", False),
    "reversal": Rule("invariant 2", True),
    "block-clearing": Rule("invariant 3", False),
    "block-reversal": Rule("invariant 4", True),
    "block-finish": Rule("block-diagonal form", True),
}


class Frame(NamedTuple):
    """The state after `round` rounds, whose last had `boxes` on the given ranges of wires."""

    round: int
    rows: tuple[int, ...]
    labels: tuple[int, ...]
    boxes: tuple[tuple[int, int], ...]


class StageFrames(NamedTuple):
    """The frames of one stage."""

    title: str
    stage: Stage
    frames: list[Frame]


def frames_of(trace: Trace) -> list[StageFrames]:
    """The frames of every stage. The states are shown as the trace has them, right or wrong."""
    n = trace.matrix.num_qubits
    if n > MAX_TRACE_QUBITS:
        raise InputError(f"a trace is drawn for up to {MAX_TRACE_QUBITS} qubits, not for {n}")
    stages = []
    room = max(2, min(MOST_FRAMES, MOST_CELLS // max(n * n, 1)) // max(len(trace.stages), 1))
    for stage, boxes in trace.stages:
        _require_shapes(stage, boxes, n)
        frames = list(_rounds(stage, boxes))
        name = stage.name if stage.name.isprintable() else shown(stage.name)
        title = f"{name}: {RULES[name].invariant}" if name in RULES else name
        title += ", in the northwest basis" * (stage.basis is not None)
        if len(frames) > room:
            title += f" ({room} of {len(frames)} states)"
            frames = [frames[index * (len(frames) - 1) // (room - 1)] for index in range(room)]
        stages.append(StageFrames(title, stage, frames))
    return stages


def _require_shapes(stage: Stage, boxes: Sequence[Box], n: int) -> None:
    place = f"stage {shown(stage.name)}"
    if len(stage.rows) != n or len(stage.labels) not in (0, n) or sum(stage.blocks) > n:
        raise InputError(f"{place} needs {n} rows, as many labels or none, and blocks that fit")
    if max(chain(stage.labels, *(box.labels for box in boxes)), default=-1) >= n:
        raise InputError(f"{place} has a label that is none of its {n} columns")
    for index, box in enumerate(boxes):
        fits = len(box.rows) == len(box.wires) and len(box.labels) in (0, len(box.wires))
        if not fits or not 0 <= max(box.wires, default=-1) < n:
            raise InputError(f"{place}, box {index} needs a row and a label for each of its wires")


def _rounds(stage: Stage, boxes: Sequence[Box]) -> Iterator[Frame]:
    rows, labels = list(stage.rows), list(stage.labels)
    yield Frame(0, stage.rows, stage.labels, ())
    for number, group in groupby(boxes, key=lambda box: box.round):
        spans = []
        for box in group:
            spans.append((min(box.wires), max(box.wires)))
            for index, wire in enumerate(box.wires):
                rows[wire] = box.rows[index]
                if labels and box.labels:
                    labels[wire] = box.labels[index]
        yield Frame(number + 1, tuple(rows), tuple(labels), tuple(spans))


def cell_marks(stage: Stage, frame: Frame) -> list[str]:
    """A character for each cell, row by row.

    "1" and "." are free. "0" must be zero. "#" and "+" are the ones and zeros that a row's block
    has in its own labels' columns, which must be invertible. "!" and "?" are a one and a zero that
    break the invariant.
    """
    n, rule = len(frame.rows), RULES.get(stage.name) if frame.labels else None
    lines, earlier = [], 0
    sizes = stage.blocks if any(stage.blocks) else [1] * n
    for start, stop in pairwise(accumulate(sizes, initial=0)):
        own = sum({1 << label for label in frame.labels[start:stop]}) if rule else 0
        zeros = earlier | (-1 << own.bit_length() if rule and rule.triangular else 0)
        singular = rank_of([row & own for row in frame.rows[start:stop]]) < stop - start
        pivots = "?!" if singular else "+#"
        pairs = [pivots if own >> c & 1 else "0!" if zeros >> c & 1 else ".1" for c in range(n)]
        for row in frame.rows[start:stop]:
            lines.append("".join(pair[row >> column & 1] for column, pair in enumerate(pairs)))
        earlier |= own
    finished = frame.rows[len(lines) :]
    return lines + ["".join(".1"[row >> column & 1] for column in range(n)) for row in finished]


def _caption(frame: Frame) -> str:
    return f"round {frame.round}" if frame.round else "start"


def frames_text(stages: Sequence[StageFrames], width: int) -> str:
    """Each stage under its title, with as many frames on a line as fit `width`."""
    parts = []
    for title, stage, frames in stages:
        panels = [_text_panel(stage, frame) for frame in frames]
        size = max(len(line) for panel in panels for line in panel) + 2
        count = max(1, (width + 2) // size)
        parts.append(title)
        for first in range(0, len(panels), count):
            lines = zip(*panels[first : first + count], strict=True)
            parts.append("\n".join("".join(p.ljust(size) for p in ps).rstrip() for ps in lines))
    return "\n\n".join([*parts, _TEXT_KEY]) + "\n"


def _text_panel(stage: Stage, frame: Frame) -> list[str]:
    digits = len(str(len(frame.rows) - 1))
    lines = [_caption(frame)]
    for wire, marks in enumerate(cell_marks(stage, frame)):
        label = f"{frame.labels[wire]:>{digits}} " if frame.labels else ""
        boxed = bool(frame.labels) and any(first <= wire <= last for first, last in frame.boxes)
        lines.append(f"{label}{marks}{' ]' * boxed}")
    return lines


def frames_scene(stages: Sequence[StageFrames]) -> Scene:
    """Each stage under its title, its frames in rows, and a key below."""
    n = len(stages[0].stage.rows) if stages else 0
    cell = 12 if n <= 16 else 8
    gutter = ceil(text_width(str(n), cell - 2)) + 5
    step = gutter + max(n * cell + 18, 60)
    count = max(2, _PAGE // step)
    shapes: list[Shape] = []
    right = y = _MARGIN
    for title, stage, frames in stages:
        shapes.append(Text(_MARGIN, y + 8, title, 13))
        right = max(right, _MARGIN + ceil(text_width(title, 13)))
        y += 24
        for first in range(0, len(frames), count):
            for index, frame in enumerate(frames[first : first + count]):
                shapes += _panel(stage, frame, _MARGIN + index * step + gutter, y + 16, cell)
                right = max(right, _MARGIN + (index + 1) * step)
            y += n * cell + 28
    grounds = {shape.fill for shape in shapes if isinstance(shape, Rectangle)}
    key = {
        INK: "a one",
        _ZERO: "must be zero",
        _PIVOT: "must be invertible" if any(s.stage.blocks for s in stages) else "must be one",
        _BROKEN: "breaks the invariant",
    }
    x = _MARGIN
    for colour, meaning in key.items():
        if colour in grounds:
            shapes += [Rectangle(x, y + 1, 10, 10, colour), Text(x + 15, y + 6, meaning, 11)]
            x += ceil(text_width(meaning, 11)) + 32
    if any(stage.labels for _, stage, _ in stages):
        hint = "left: labels; right: the round's boxes"
        shapes.append(Text(x, y + 6, hint, 11, fill=GREY))
        x += ceil(text_width(hint, 11))
    return Scene(max(right, x) + _MARGIN, y + 12 + _MARGIN, shapes)


def _panel(stage: Stage, frame: Frame, x: int, y: int, cell: int) -> Iterator[Shape]:
    side = len(frame.rows) * cell
    yield Text(x, y - 9, _caption(frame), 10, fill=GREY)
    yield Rectangle(x, y, side, side, FAINT)
    for wire, marks in enumerate(cell_marks(stage, frame)):
        top, left = y + wire * cell, x
        if frame.labels:
            yield Text(x - 4, top + cell / 2, str(frame.labels[wire]), cell - 2, "end")
        for colour, run in groupby(map(_GROUND.get, marks)):
            length = len(list(run)) * cell
            if colour:
                yield Rectangle(left, top, length, cell, colour)
            left += length
        for column, mark in enumerate(marks):
            if mark in "1#!":
                yield Rectangle(x + (column + 0.25) * cell, top + cell / 4, cell / 2, cell / 2, INK)
    for first, last in frame.boxes if frame.labels else ():
        high, low, edge = y + first * cell + 2, y + (last + 1) * cell - 2, x + side + 6
        yield from (Line(edge - 3, end, edge, end, GREY) for end in (high, low))
        yield Line(edge, high, edge, low, GREY)
