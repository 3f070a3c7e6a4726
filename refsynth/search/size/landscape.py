# ruff: noqa
# fmt: off
# stub
from refsynth.search.size.spaces import Bytes as Bytes  # moved
from refsynth.search.size.spaces import Ints as Ints  # moved
from refsynth.search.size.spaces import UNIT as UNIT  # moved
from refsynth.search.size.spaces import BARRED as BARRED  # moved
from refsynth.search.size.spaces import Moves as Moves  # moved
from refsynth.search.size.spaces import SearchSpace as Landscape  # moved
