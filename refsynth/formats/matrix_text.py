# ruff: noqa
# fmt: off
# stub
from refsynth.formats.matrices.text import _NAMED_ROW as _NAMED_ROW  # moved
from refsynth.formats.matrices.text import parse_text_table as parse_text_table  # moved
from refsynth.formats.matrices.text import _plain_rows as _plain_rows  # moved
from refsynth.formats.matrices.text import _without_titles as _without_titles  # moved
