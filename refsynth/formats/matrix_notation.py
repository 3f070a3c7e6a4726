# ruff: noqa
# fmt: off
# stub
from refsynth.formats.matrices.text import _COMMENT as _COMMENT  # moved
from refsynth.formats.matrices.text import _CHANGES as _CHANGES  # moved
from refsynth.formats.matrices.text import _R_COLUMNS as _R_COLUMNS  # moved
from refsynth.formats.matrices.text import _R_ROW as _R_ROW  # moved
from refsynth.formats.matrices.text import _ENVIRONMENT as _ENVIRONMENT  # moved
from refsynth.formats.matrices.text import _LATEX_NOISE as _LATEX_NOISE  # moved
from refsynth.formats.matrices.text import plain_notation as plain_notation  # moved
from refsynth.formats.matrices.text import latex_rows as latex_rows  # moved
