# ruff: noqa
# fmt: off
# stub
from refsynth.formats.matrices.sparse import is_alist as is_alist  # moved
from refsynth.formats.matrices.sparse import parse_alist as parse_alist  # moved
from refsynth.formats.matrices.sparse import _numbers as _numbers  # moved
