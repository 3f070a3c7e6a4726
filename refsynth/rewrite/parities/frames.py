# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.parities.partial_circuits import LOG_UNIT as LOG_UNIT  # moved
from refsynth.rewrite.parities.partial_circuits import Beam as Beam  # moved
from refsynth.rewrite.parities.partial_circuits import _with_images as _with_images  # moved
from refsynth.rewrite.parities.partial_circuits import heavy_matchings as heavy_matchings  # moved
