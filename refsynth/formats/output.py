# ruff: noqa
# fmt: off
# stub
from refsynth.formats.source import names_directory as names_directory  # moved
from refsynth.formats.source import make_directory as make_directory  # moved
from refsynth.formats.source import require_writable as require_writable  # moved
from refsynth.formats.source import write_whole as write_whole  # moved
