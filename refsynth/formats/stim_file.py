# ruff: noqa
# fmt: off
# stub
from refsynth.formats.stim.circuits import EMPTY_CIRCUIT as EMPTY_CIRCUIT  # moved
from refsynth.formats.stim.circuits import _REPEAT as _REPEAT  # moved
from refsynth.formats.stim.circuits import _PRINTED as _PRINTED  # moved
from refsynth.formats.stim.circuits import parse_stim as parse_stim  # moved
from refsynth.formats.stim.circuits import is_loop_end as is_loop_end  # moved
from refsynth.formats.stim.circuits import unrolling_adds as unrolling_adds  # moved
from refsynth.formats.stim.circuits import _Reader as _Reader  # moved
from refsynth.formats.stim.circuits import in_stim_terms as in_stim_terms  # moved
from refsynth.formats.stim.circuits import format_stim as format_stim  # moved
from refsynth.formats.stim.circuits import _spelling as _spelling  # moved
