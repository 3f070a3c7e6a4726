# ruff: noqa
# fmt: off
# stub
from refsynth.check.formula import Track as Track  # moved
from refsynth.check.formula import tracks_of as tracks_of  # moved
from refsynth.check.formula import rows_formula as rows_formula  # moved
