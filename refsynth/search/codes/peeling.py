# ruff: noqa
# fmt: off
# stub
from refsynth.search.codes.fan_outs import _HEAVIEST as _HEAVIEST  # moved
from refsynth.search.codes.fan_outs import light_checks as light_checks  # moved
from refsynth.search.codes.fan_outs import peel as peel  # moved
from refsynth.search.codes.fan_outs import peel_along_edges as peel_along_edges  # moved
from refsynth.search.codes.fan_outs import _family as _family  # moved
from refsynth.search.codes.fan_outs import _tree as _tree  # moved
from refsynth.search.codes.fan_outs import _is_connected as _is_connected  # moved
from refsynth.search.codes.fan_outs import _agrees as _agrees  # moved
from refsynth.search.codes.fan_outs import _clearing as _clearing  # moved
