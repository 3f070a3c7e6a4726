# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.routing.programs import Routed as Routed  # moved
from refsynth.rewrite.routing.programs import unitary_routings as unitary_routings  # moved
from refsynth.rewrite.routing.programs import on_wires as on_wires  # moved
