# ruff: noqa
# fmt: off
# stub
from refsynth.formats.matrices.npy import NPY_MAGIC as NPY_MAGIC  # moved
from refsynth.formats.matrices.npy import is_numpy_file as is_numpy_file  # moved
from refsynth.formats.matrices.npy import parse_npy as parse_npy  # moved
from refsynth.formats.matrices.npy import _only_member as _only_member  # moved
from refsynth.formats.matrices.npy import format_npy as format_npy  # moved
