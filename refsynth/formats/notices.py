# ruff: noqa
# fmt: off
# stub
from refsynth.formats.source import _LISTENER as _LISTENER  # moved
from refsynth.formats.source import tell as tell  # moved
from refsynth.formats.source import notices_to as notices_to  # moved
