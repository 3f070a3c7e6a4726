# ruff: noqa
# fmt: off
# stub
from refsynth.model.program.angles import _Sum as _Sum  # moved
from refsynth.model.program.angles import Angle as Angle  # moved
from refsynth.model.program.angles import split_angle as split_angle  # moved
from refsynth.model.program.angles import sample_value as sample_value  # moved
from refsynth.model.program.angles import _constant as _constant  # moved
from refsynth.model.program.angles import _leaf as _leaf  # moved
from refsynth.model.program.angles import _combined as _combined  # moved
