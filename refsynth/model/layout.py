# ruff: noqa
# fmt: off
# stub
from refsynth.model.circuit import Wires as Wires  # moved
from refsynth.model.circuit import declared_ends as declared_ends  # moved
from refsynth.model.circuit import distinct_wires as distinct_wires  # moved
from refsynth.model.circuit import then_the_rest as then_the_rest  # moved
