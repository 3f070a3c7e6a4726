# ruff: noqa
# fmt: off
# stub
from refsynth.formats.matrices.literal import _CONTEXT as _CONTEXT  # moved
from refsynth.formats.matrices.literal import _INNERMOST as _INNERMOST  # moved
from refsynth.formats.matrices.literal import _BETWEEN_ROWS as _BETWEEN_ROWS  # moved
from refsynth.formats.matrices.literal import _SIZES as _SIZES  # moved
from refsynth.formats.matrices.literal import _CHANGED_BY as _CHANGED_BY  # moved
from refsynth.formats.matrices.literal import _CHANGED_AFTER as _CHANGED_AFTER  # moved
from refsynth.formats.matrices.literal import _SPARSE as _SPARSE  # moved
from refsynth.formats.matrices.literal import _PRINTED_SPARSE as _PRINTED_SPARSE  # moved
from refsynth.formats.matrices.literal import _BY_COLUMNS as _BY_COLUMNS  # moved
from refsynth.formats.matrices.literal import literal_rows as literal_rows  # moved
from refsynth.formats.matrices.literal import _cells as _cells  # moved
from refsynth.formats.matrices.literal import _runs as _runs  # moved
from refsynth.formats.matrices.literal import _holds_bits as _holds_bits  # moved
from refsynth.formats.matrices.literal import _one_list as _one_list  # moved
from refsynth.formats.matrices.literal import _height as _height  # moved
