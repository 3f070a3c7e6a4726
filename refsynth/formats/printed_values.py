# ruff: noqa
# fmt: off
# stub
from refsynth.model.program.angles import NUMBER as NUMBER  # moved
from refsynth.formats.graphs import _TOKEN as _TOKEN  # moved
from refsynth.formats.graphs import _QUBIT as _QUBIT  # moved
from refsynth.formats.graphs import _WRAPPER as _WRAPPER  # moved
from refsynth.formats.graphs import _CONSTANTS as _CONSTANTS  # moved
from refsynth.formats.graphs import Mark as Mark  # moved
from refsynth.formats.graphs import Item as Item  # moved
from refsynth.formats.graphs import printed_items as printed_items  # moved
from refsynth.formats.graphs import _tokens as _tokens  # moved
from refsynth.formats.graphs import _atom as _atom  # moved
from refsynth.formats.graphs import _bracketed as _bracketed  # moved
from refsynth.formats.graphs import _key as _key  # moved
