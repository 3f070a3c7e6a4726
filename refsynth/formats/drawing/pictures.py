# ruff: noqa
# fmt: off
# stub
from refsynth.formats.drawing import MAX_WIRES as MAX_WIRES  # moved
from refsynth.formats.drawing import MAX_COLUMNS as MAX_COLUMNS  # moved
from refsynth.formats.drawing import draw_text as draw_text  # moved
from refsynth.formats.drawing import draw_svg as draw_svg  # moved
from refsynth.formats.drawing import draw_png as draw_png  # moved
from refsynth.formats.drawing import notebook_svg as notebook_svg  # moved
from refsynth.formats.drawing import _scene as _scene  # moved
from refsynth.formats.drawing import _diagram as _diagram  # moved
