# ruff: noqa
# fmt: off
# stub
from refsynth.rewrite.routing.batch import DeviceTables as Roads  # moved
from refsynth.rewrite.routing.batch import GateQueues as Queues  # moved
