# ruff: noqa
# fmt: off
# stub
from refsynth.formats.matrices.text import is_title as is_title  # moved
from refsynth.formats.matrices.text import without_labels as without_labels  # moved
from refsynth.formats.matrices.text import _counts as _counts  # moved
from refsynth.formats.matrices.text import without_header as without_header  # moved
from refsynth.formats.matrices.text import _numbers as _numbers  # moved
