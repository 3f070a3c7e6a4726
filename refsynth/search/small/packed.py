# ruff: noqa
# fmt: off
# stub
from refsynth.search.whole_layers import Words as Words  # moved
from refsynth.search.whole_layers import MAX_WIRES as MAX_WIRES  # moved
from refsynth.search.whole_layers import pack as pack  # moved
from refsynth.search.whole_layers import distinct as distinct  # moved
from refsynth.search.whole_layers import among as among  # moved
from refsynth.search.whole_layers import Layers as Layers  # moved
from refsynth.search.whole_layers import DepthTable as DepthTable  # moved
from refsynth.search.whole_layers import whole_table as whole_table  # moved
from refsynth.search.whole_layers import partial_table as partial_table  # moved
