# ruff: noqa
# fmt: off
# stub
from refsynth.formats.qc.reader import MAIN as MAIN  # moved
from refsynth.formats.qc.reader import _KEYS as _KEYS  # moved
from refsynth.formats.qc.reader import Listed as Listed  # moved
from refsynth.formats.qc.reader import Block as Block  # moved
from refsynth.formats.qc.reader import Outline as Outline  # moved
from refsynth.formats.qc.reader import words_of as words_of  # moved
from refsynth.formats.qc.reader import outline_of as outline_of  # moved
from refsynth.formats.qc.reader import _statements as _statements  # moved
from refsynth.formats.qc.reader import _header as _header  # moved
from refsynth.formats.qc.reader import _begin as _begin  # moved
from refsynth.formats.qc.reader import distinct_names as distinct_names  # moved
