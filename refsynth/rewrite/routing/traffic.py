# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.routing.plan import Interaction as Meeting  # moved
from refsynth.rewrite.routing.plan import Interactions as Traffic  # moved
