"""The pages on the command and on the methods, as blocks of Markdown."""

import inspect
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, get_args, get_origin, get_type_hints

import typer.main

from refsynth.cli.app import build_app
from refsynth.cli.commands import methods as methods_command
from refsynth.cli.options import BATCH_HELP
from refsynth.driver.registry import methods

_GUIDES = {
    "synth": "synth random methods",
    "audit": "audit",
    "optimize": "optimize",
    "rotations": "evolve",
    "states": "prepare encode",
    "exact": "exact bounds crosscheck",
    "ports": "oracle vectors",
    "drawing": "draw",
}
"""The commands that each page of docs/guides/ shows at work."""
_PLACEHOLDERS = {int: "N", float: "NUMBER", str: "TEXT"}


def command_page() -> Iterator[str]:
    """Every command, with its help and its options."""
    root: Any = typer.main.get_command(build_app())
    yield "# The command"
    yield from _help_blocks(root.help)
    yield _table(["Option", "Meaning"], ([f"`{p.opts[0]}`", _inline(p.help)] for p in root.params))
    yield "Each command prints its part of this page under `--help`."
    summaries = {name: next(_help_blocks(each.help)) for name, each in root.commands.items()}
    yield _table(["Command", "Does"], ([f"[`{n}`](#{n})", text] for n, text in summaries.items()))
    for name, command in root.commands.items():
        yield f"## {name}"
        yield from _help_blocks(command.help)
        hints = get_type_hints(inspect.unwrap(command.callback))
        rows = (_parameter_row(each, hints[each.name]) for each in command.params)
        yield _table(["Argument or option", "Meaning", "Default"], rows)
        links = [
            f"[the guide](../guides/{g}.md)" for g, own in _GUIDES.items() if name in own.split()
        ]
        links += ["[batches and workers](#batches-and-workers)"] * (command.epilog == BATCH_HELP)
        if links:
            yield f"See also {' and '.join(links)}."
    yield "## Batches and workers"
    yield from _help_blocks(BATCH_HELP)


def methods_page() -> Iterator[str]:
    """The registry, and the options of each method."""
    entries = methods().values()
    yield "# Methods"
    yield (
        "These are the names that `--method` and `synthesize` take, as `refsynth methods` lists"
        " them. The default, `auto`, [tries all that apply](searches.md). A paper's method always"
        " gives that paper's circuit."
    )
    yield list(_help_blocks(inspect.getdoc(methods_command.command) or ""))[1]
    yield "## Devices and guarantees"
    yield _table(
        ["Name", "Targets", "Devices", "Guaranteed depth"],
        ([f"`{m.name}`", ", ".join(m.targets), m.topologies, m.guarantee_text] for m in entries),
    )
    yield "## Ideas and sources"
    yield _table(
        ["Name", "Idea", "Source"], ([f"`{m.name}`", m.summary, m.source] for m in entries)
    )
    yield "## Options"
    yield "Give one as `--option NAME=VALUE`, or in the `options` of `synthesize`."
    meanings = methods_command.OPTION_HELP
    yield _table(
        ["Method", "Option", "Meaning"],
        ([f"`{m.name}`", f"`{o}`", meanings[m.name][o]] for m in entries for o in m.options),
    )


def _parameter_row(parameter: Any, hint: object) -> list[str]:
    if not parameter.opts[0].startswith("-"):
        spelling = f"`{parameter.metavar or parameter.name.upper()}`"
    else:
        *short, last = sorted(parameter.opts, key=len) + parameter.secondary_opts
        value = parameter.metavar or _placeholder(hint)
        spelling = ", ".join(f"`{each}`" for each in [*short, f"{last} {value}".strip()])
    choices = _choices(hint)
    meaning = _inline(parameter.help)
    if choices:
        meaning += f" One of {', '.join(f'`{choice}`' for choice in choices)}."
    default = parameter.default
    is_unset = default is None or default is False
    return [spelling, meaning, "" if is_unset else "on" if default is True else f"`{default}`"]


def _choices(hint: object) -> tuple[object, ...]:
    literals = [each for each in (hint, *get_args(hint)) if get_origin(each) is Literal]
    return get_args(literals[0]) if literals else ()


def _placeholder(hint: object) -> str:
    """What stands for the value of an option. A flag has none."""
    if _choices(hint):
        return "CHOICE"
    return next(
        (word for kind, word in _PLACEHOLDERS.items() if kind in (hint, *get_args(hint))), ""
    )


def _help_blocks(text: str) -> Iterator[str]:
    """Paragraphs, and fenced blocks for those that the terminal shows as they are written."""
    for paragraph in inspect.cleandoc(text).split("\n\n"):
        if paragraph.startswith("\b\n"):
            lines = paragraph.splitlines()[1:]
            if lines[0].endswith(":"):
                yield lines.pop(0)
            yield "\n".join(["```text", *(line.removeprefix("  ") for line in lines), "```"])
        else:
            yield _inline(paragraph)


def _inline(text: str) -> str:
    """One line, with each flag and variable set as code."""
    code_or_flag = r"`[^`]*`|(--[a-z][a-z-]*|\$[A-Z_]+)"
    return re.sub(code_or_flag, lambda m: f"`{m[1]}`" if m[1] else m[0], " ".join(text.split()))


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (f"| {' | '.join(cells)} |" for cells in (header, *rows))
    return "\n".join([head, "|---" * len(header) + "|", *body])
