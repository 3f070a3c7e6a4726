"""The boxes of one layout for a port to load, in the format "refsynth-boxes".

See docs/specification/blocks.md.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from refsynth.gf2.rows import row_to_text
from refsynth.model import Pair

FORMAT, VERSION = "refsynth-boxes", 1

Entry: TypeAlias = tuple[Sequence[int], Iterable[Sequence[Pair]]]
"""The key of an instance, as rows of p bits, and its boxes."""


def format_boxes(
    name: str, p: int, edges: Sequence[Pair], problems: Mapping[int, Iterable[Entry]]
) -> str:
    """The text of a file: one JSON object, with each entry on a line of its own.

    The boxes of an entry are put in the order that breaks a tie between them.
    """

    def line(key: Sequence[int], boxes: Iterable[Sequence[Pair]]) -> str:
        digits = "".join(row_to_text(row, p) for row in key)
        ranked = sorted(map(tuple, boxes), key=lambda box: (len(box), box))
        return f'"{digits}":{json.dumps(ranked, separators=(",", ":"))}'

    header = {"format": FORMAT, "version": VERSION, "name": name, "p": p, "edges": edges}
    parts = [json.dumps(header).removesuffix("}")]
    for problem, entries in problems.items():
        lines = ",\n".join(line(*entry) for entry in entries)
        parts.append(f'"problem_{problem}": {{\n{lines}\n}}')
    return ",\n".join(parts) + "}\n"
