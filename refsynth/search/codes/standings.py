# ruff: noqa
# fmt: off
# stub
from refsynth.engine.race import Rank as Rank  # moved
from refsynth.search.codes.race import Entry as Entry  # moved
from refsynth.search.codes.race import ReductionRace as Standings  # moved
