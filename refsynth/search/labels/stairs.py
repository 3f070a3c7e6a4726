# ruff: noqa
# fmt: off
# stub
from refsynth.search.labels.decisions import Step as Step  # moved
from refsynth.search.labels.decisions import Stairs as Stairs  # moved
from refsynth.search.labels.decisions import stairs_for as stairs_for  # moved
from refsynth.search.labels.decisions import _in_order as _in_order  # moved
