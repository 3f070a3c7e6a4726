# ruff: noqa
# fmt: off
# stub
from refsynth.check.program_form import EXACT as EXACT  # moved
from refsynth.check.program_form import ROUNDED as ROUNDED  # moved
from refsynth.check.program_form import FormVerdict as FormVerdict  # moved
from refsynth.check.program_form import compare_forms as compare_forms  # moved
from refsynth.check.program_form import _even_parities as _even_parities  # moved
from refsynth.check.program_form import _compared as _compared  # moved
from refsynth.check.program_form import _first_wrong_output as _first_wrong_output  # moved
