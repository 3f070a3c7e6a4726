"""Pictures of circuits and traces, as text, SVG or PNG. Only PNG needs matplotlib.

diagram.py lays out a circuit, frames.py a trace and machine.py a calibration; for SVG and PNG each
becomes a scene.py of plain shapes.
"""

from refsynth.errors import InputError, refused, shown
from refsynth.formats.drawing.diagram import Diagram, diagram_scene, diagram_text, lay_out
from refsynth.formats.drawing.frames import frames_of, frames_scene, frames_text
from refsynth.formats.drawing.scene import Scene, scene_to_png, scene_to_svg
from refsynth.model import Circuit, Trace
from refsynth.model.calibration import Calibration
from refsynth.model.program import Program

MAX_WIRES, MAX_COLUMNS = 128, 1000
"""Where a circuit is cut short, unless the caller says otherwise."""


def draw_text(
    subject: Circuit | Program | Trace,
    *,
    width: int = 100,
    max_wires: int = MAX_WIRES,
    max_columns: int = MAX_COLUMNS,
) -> str:
    """A picture of a circuit or a trace in ASCII, folded to `width` characters.

    A circuit is cut short after `max_wires` wires and `max_columns` columns of gates.
    """
    if isinstance(subject, Trace) and (subject.stages or not subject.segments):
        return frames_text(frames_of(subject), width)
    return diagram_text(_diagram(subject, max_wires, max_columns), width)


def draw_svg(
    subject: Circuit | Program | Trace,
    *,
    max_wires: int = MAX_WIRES,
    max_columns: int = MAX_COLUMNS,
) -> str:
    """The picture of `draw_text` as the text of an SVG file."""
    return scene_to_svg(_scene(subject, max_wires, max_columns))


def draw_png(
    subject: Circuit | Program | Trace,
    *,
    max_wires: int = MAX_WIRES,
    max_columns: int = MAX_COLUMNS,
) -> bytes:
    """The picture of `draw_text` as the bytes of a PNG file. It needs the extra `plot`."""
    return scene_to_png(_scene(subject, max_wires, max_columns))


def draw_machine(
    calibration: Calibration,
    circuit: Circuit | Program | None = None,
    kind: str = "svg",
) -> str | bytes:
    """A machine coloured by its error rates, with the qubits and couplers of `circuit` marked.

    `kind` is "text" or "svg", which give a string, or "png", which gives bytes.
    """
    from refsynth.formats.drawing.machine import in_use, machine_scene, machine_text

    if kind not in ("text", "svg", "png"):
        raise InputError(f"a picture is text, svg or png, not {shown(kind)}")
    used = in_use(calibration, circuit)
    if kind == "text":
        return machine_text(calibration, used)
    return (scene_to_svg if kind == "svg" else scene_to_png)(machine_scene(calibration, used))


def notebook_svg(subject: object) -> str:
    """The SVG that a notebook shows: as much of the circuit as fits a page."""
    return scene_to_svg(diagram_scene(_diagram(subject, max_wires=32, max_columns=100)))


def _scene(subject: Circuit | Program | Trace, max_wires: int, max_columns: int) -> Scene:
    if isinstance(subject, Trace) and (subject.stages or not subject.segments):
        return frames_scene(frames_of(subject))
    return diagram_scene(_diagram(subject, max_wires, max_columns))


def _diagram(subject: object, max_wires: int, max_columns: int) -> Diagram:
    """A trace without a matrix to show is drawn as its circuit."""
    subject = subject.written() if isinstance(subject, Trace) else subject
    if not isinstance(subject, Circuit | Program):
        given = refused(subject, "program", "circuit")
        raise InputError(f"only a circuit or a trace can be drawn, not {given}")
    return lay_out(subject, max_wires, max_columns)
