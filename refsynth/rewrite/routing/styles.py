# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.routing.swap_search import ONE as ONE  # moved
from refsynth.rewrite.routing.swap_search import CostWeights as Style  # moved
from refsynth.rewrite.routing.swap_search import Settings as Manner  # moved
from refsynth.rewrite.routing.swap_search import SETTINGS as MANNERS  # moved
