# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.routing.planner import Ends as Ends  # moved
from refsynth.rewrite.routing.planner import plans_between as plans_between  # moved
