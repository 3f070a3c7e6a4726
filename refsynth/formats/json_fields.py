# ruff: noqa
# fmt: off
# stub
from refsynth.formats.json import load_json as load_json  # moved
from refsynth.formats.json import _without_repeats as _without_repeats  # moved
from refsynth.formats.json import require_format as require_format  # moved
from refsynth.formats.json import as_object as as_object  # moved
from refsynth.formats.json import as_list as as_list  # moved
from refsynth.formats.json import as_text as as_text  # moved
from refsynth.formats.json import as_whole as as_whole  # moved
from refsynth.formats.json import as_wholes as as_wholes  # moved
from refsynth.formats.json import as_matrix as as_matrix  # moved
from refsynth.formats.json import _mismatch as _mismatch  # moved
