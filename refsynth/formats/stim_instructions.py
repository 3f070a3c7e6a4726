# ruff: noqa
# fmt: off
# stub
from refsynth.formats.stim import COMMON_NAMES as COMMON_NAMES  # moved
from refsynth.formats.stim import ALIASES as ALIASES  # moved
from refsynth.formats.stim import _REVERSED as _REVERSED  # moved
from refsynth.formats.stim import Shape as Shape  # moved
from refsynth.formats.stim import _NONE as _NONE  # moved
from refsynth.formats.stim import _OPTIONAL as _OPTIONAL  # moved
from refsynth.formats.stim import _ONE as _ONE  # moved
from refsynth.formats.stim import _ANY as _ANY  # moved
from refsynth.formats.stim import _QUBIT as _QUBIT  # moved
from refsynth.formats.stim import _RECORD as _RECORD  # moved
from refsynth.formats.stim import _PAULI as _PAULI  # moved
from refsynth.formats.stim import SHAPES as SHAPES  # moved
from refsynth.formats.stim import LINE as LINE  # moved
from refsynth.formats.stim import _NUMBER as _NUMBER  # moved
from refsynth.formats.stim import _MOST_PROBABILITY as _MOST_PROBABILITY  # moved
from refsynth.formats.stim import line_operations as line_operations  # moved
from refsynth.formats.stim import _require_targets as _require_targets  # moved
from refsynth.formats.stim import _spelt as _spelt  # moved
from refsynth.formats.stim import _group as _group  # moved
from refsynth.formats.stim import _product as _product  # moved
from refsynth.formats.stim import stim_name as stim_name  # moved
from refsynth.formats.stim import records_result as records_result  # moved
from refsynth.formats.stim import _STIM_NAMES as _STIM_NAMES  # moved
