"""`refsynth draw`."""

import re
import shutil
import sys
from typing import Annotated, Literal

import typer

from refsynth.cli.console import emit, suffix_of
from refsynth.cli.options import OutputOption
from refsynth.errors import InputError, shown

_FORMATS = {"": "text", ".txt": "text", ".svg": "svg", ".png": "png"}


def command(
    file: Annotated[
        str | None,
        typer.Argument(metavar="[FILE]", help="A circuit or a trace; - is standard input."),
    ] = None,
    trace: Annotated[
        str | None, typer.Option(metavar="FILE", help="A trace, in place of FILE.")
    ] = None,
    output: OutputOption = None,
    picture_format: Annotated[
        Literal["text", "svg", "png"] | None,
        typer.Option("--format", help="Default: that of the output's extension, or text."),
    ] = None,
    width: Annotated[
        int | None,
        typer.Option(
            min=1, help="Fold text at this many characters. Default: the terminal's width."
        ),
    ] = None,
    max_wires: Annotated[int, typer.Option(min=1, help="Show this many wires at most.")] = 128,
    max_columns: Annotated[
        int, typer.Option(min=1, help="Show this many columns of gates at most.")
    ] = 1000,
    calibration: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Draw this machine, with the circuit's qubits marked."),
    ] = None,
) -> None:
    """Draw a circuit, a trace round by round, or a machine's error rates, as text, SVG or PNG.

    \b
    Example:
      refsynth draw line.qasm
      refsynth draw trace.json -o trace.svg
      refsynth draw placed.qasm --calibration machine.json -o machine.svg
    """
    from refsynth.cli.batch import read_machine, require_destinations
    from refsynth.formats.circuit_file import parse_program
    from refsynth.formats.drawing import draw_machine, draw_png, draw_svg, draw_text
    from refsynth.formats.json.oracle import is_request, reply_path
    from refsynth.formats.json.trace import parse_trace
    from refsynth.formats.source import Source

    path = trace if file is None else file
    if trace is not None and calibration is not None:
        raise InputError("a machine is drawn with a circuit, not with a trace")
    if (path is None and calibration is None) or (file is not None and trace is not None):
        raise InputError("give one circuit or trace to draw")
    chosen = picture_format or _FORMATS.get(suffix_of(output))
    if chosen is None:
        raise InputError(f"the extension {shown(suffix_of(output))} is none of .txt .svg .png")
    on_terminal = output in (None, "-") and sys.stdout.isatty()
    if chosen == "png" and on_terminal:
        raise InputError("a PNG is no text for a terminal: name a file with -o")
    require_destinations([output], [path or "-", calibration or "-"])
    if machine := read_machine(calibration, None, "", path):
        circuit = None if path is None else parse_program(Source.read(path))
        emit(draw_machine(machine, circuit, chosen), output)
        return
    source = Source.read(path or "-")
    with source.blamed():
        if is_request(source):
            raise InputError(f"this is a request: draw its reply, {reply_path(source.name)}")
        is_trace = trace is not None or _is_trace_or_reply(source.text)
        subject = parse_trace(source) if is_trace else parse_program(source)
        picture: str | bytes
        if chosen == "text":
            fold = width or (shutil.get_terminal_size().columns if on_terminal else 100)
            picture = draw_text(subject, width=fold, max_wires=max_wires, max_columns=max_columns)
        else:
            draw = draw_svg if chosen == "svg" else draw_png
            picture = draw(subject, max_wires=max_wires, max_columns=max_columns)
    emit(picture, output)


def _is_trace_or_reply(text: str) -> bool:
    """A port's reply has gates as a circuit's JSON does, but says nothing of format or width."""
    keys = set(re.findall(r'"(\w+)"\s*:', text)) if text.lstrip()[:1] == "{" else set()
    is_reply = keys & {"gates", "error"} and not keys & {"format", "version", "num_qubits"}
    return bool(is_reply or keys & {"stages", "segments"})
