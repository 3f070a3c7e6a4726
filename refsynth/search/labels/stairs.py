# ruff: noqa
# fmt: off
# stub
from refsynth.search.labels.decisions import Step as Step  # moved
from refsynth.search.labels.decisions import DecisionOrder as Stairs  # moved
from refsynth.search.labels.decisions import decision_order as stairs_for  # moved
