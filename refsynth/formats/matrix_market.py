# ruff: noqa
# fmt: off
# stub
from refsynth.formats.matrices.sparse import _OPENING as _OPENING  # moved
from refsynth.formats.matrices.sparse import _BANNER as _BANNER  # moved
from refsynth.formats.matrices.sparse import is_matrix_market as is_matrix_market  # moved
from refsynth.formats.matrices.sparse import parse_matrix_market as parse_matrix_market  # moved
from refsynth.formats.matrices.sparse import _wholes as _wholes  # moved
from refsynth.formats.matrices.sparse import _by_columns as _by_columns  # moved
