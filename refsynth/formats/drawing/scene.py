"""A picture as plain shapes, in pixels from the top left, and that scene as SVG or PNG."""

# matplotlib's renderer has no annotations.
# mypy: allow-untyped-calls

from io import BytesIO
from typing import Literal, NamedTuple, TypeAlias

from refsynth.errors import MissingExtraError

INK, PAPER, FAINT, GREY = "#1f2430", "#ffffff", "#f0f2f5", "#6b7280"
CHARACTER_WIDTH = 0.61
"""The width of a character of a monospaced font, as a share of its size."""

_MOST_PIXELS, _LONGEST_SIDE = 40_000_000, 32_000
_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}


class Rectangle(NamedTuple):
    """A filled rectangle, with an outline if `stroke` is a colour."""

    x: float
    y: float
    width: float
    height: float
    fill: str
    stroke: str = "none"


class Disc(NamedTuple):
    """A filled circle with an outline of ink."""

    x: float
    y: float
    radius: float
    fill: str


class Line(NamedTuple):
    """A straight line."""

    x1: float
    y1: float
    x2: float
    y2: float
    stroke: str = INK
    width: float = 1


class Text(NamedTuple):
    """One line of monospaced text, whose middle is at the height y."""

    x: float
    y: float
    text: str
    size: float = 12
    anchor: Literal["start", "middle", "end"] = "start"
    fill: str = INK


Shape: TypeAlias = Rectangle | Disc | Line | Text


class Scene(NamedTuple):
    """Shapes on white paper, later ones on top."""

    width: int
    height: int
    shapes: list[Shape]


def text_width(text: str, size: float = 12) -> float:
    """The room that a `Text` takes."""
    return len(text) * size * CHARACTER_WIDTH


def scene_to_svg(scene: Scene) -> str:
    """A standalone SVG document."""
    width, height, shapes = scene
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" font-family="DejaVu Sans Mono, Menlo, monospace">'
    )
    paper = Rectangle(0, 0, width, height, PAPER)
    return "\n".join([opening, *map(_element, [paper, *shapes]), "</svg>\n"])


def _element(shape: Shape) -> str:
    match shape:
        case Rectangle(x, y, width, height, fill, stroke):
            outline = "" if stroke == "none" else f' stroke="{stroke}"'
            size = f'width="{width:g}" height="{height:g}"'
            return f'<rect x="{x:g}" y="{y:g}" {size} fill="{fill}"{outline}/>'
        case Disc(x, y, radius, fill):
            return f'<circle cx="{x:g}" cy="{y:g}" r="{radius:g}" fill="{fill}" stroke="{INK}"/>'
        case Line(x1, y1, x2, y2, stroke, width):
            pen = f'stroke="{stroke}"' + f' stroke-width="{width:g}"' * (width != 1)
            return f'<line x1="{x1:g}" y1="{y1:g}" x2="{x2:g}" y2="{y2:g}" {pen}/>'
        case Text(x, y, text, points, anchor, fill):
            safe = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
            style = f'font-size="{points:g}" text-anchor="{anchor}" fill="{fill}"'
            content = safe.encode("ascii", "xmlcharrefreplace").decode()
            return f'<text x="{x:g}" y="{y + 0.35 * points:g}" {style}>{content}</text>'


def scene_to_png(scene: Scene) -> bytes:
    """The scene at twice its size, or smaller if it is huge.

    It is painted by matplotlib's Agg renderer, without its figures or global state.
    """
    try:
        from matplotlib.backends.backend_agg import RendererAgg
        from matplotlib.colors import to_rgba
        from matplotlib.font_manager import FontProperties
        from matplotlib.image import imsave
        from matplotlib.path import Path
        from matplotlib.transforms import Affine2D
    except ImportError:
        raise MissingExtraError("matplotlib", "plot") from None

    width, height, shapes = scene
    scale = min(2, (_MOST_PIXELS / (width * height)) ** 0.5, _LONGEST_SIDE / max(width, height))
    canvas = RendererAgg(max(width * scale, 1), max(height * scale, 1), 72 * scale)
    upright = Affine2D().scale(scale, -scale).translate(0, int(height * scale))
    pen = canvas.new_gc()

    def paint(path: Path, fill: str, stroke: str, thickness: float = 1) -> None:
        pen.set_linewidth(0 if stroke == "none" else thickness)
        pen.set_foreground(INK if stroke == "none" else stroke)
        canvas.draw_path(pen, path, upright, None if fill == "none" else to_rgba(fill))

    for shape in [Rectangle(-1, -1, width + 2, height + 2, PAPER), *shapes]:
        match shape:
            case Rectangle(x, y, wide, high, fill, stroke):
                corners = [(x, y), (x + wide, y), (x + wide, y + high), (x, y + high), (x, y)]
                paint(Path(corners, closed=True), fill, stroke)
            case Disc(x, y, radius, fill):
                paint(Path.circle((x, y), radius), fill, INK)
            case Line(x1, y1, x2, y2, stroke, thickness):
                paint(Path([(x1, y1), (x2, y2)]), "none", stroke, thickness)
            case Text(x, y, text, size, anchor, fill) if text and size * scale >= 2:
                font = FontProperties(family=["DejaVu Sans Mono"], size=size)
                length = canvas.get_text_width_height_descent(text, font, False)[0]
                pen.set_foreground(fill)
                left, baseline = x * scale - _ANCHORS[anchor] * length, (y + 0.35 * size) * scale
                canvas.draw_text(pen, left, baseline, text, font, 0)
    stream = BytesIO()
    imsave(stream, canvas.buffer_rgba(), format="png", metadata={"Software": "refsynth"})
    return stream.getvalue()
