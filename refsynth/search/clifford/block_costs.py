# ruff: noqa
# fmt: off
# stub
from refsynth.search.clifford.weight_search import Blocks as Blocks  # moved
from refsynth.search.clifford.weight_search import Floats as Floats  # moved
from refsynth.search.clifford.weight_search import UNIT as UNIT  # moved
from refsynth.search.clifford.weight_search import _IMAGES as _IMAGES  # moved
from refsynth.search.clifford.weight_search import _ADJUGATE as _ADJUGATE  # moved
from refsynth.search.clifford.weight_search import _RANKS as _RANKS  # moved
from refsynth.search.clifford.weight_search import _IS as _IS  # moved
from refsynth.search.clifford.weight_search import _GROWS as _GROWS  # moved
from refsynth.search.clifford.weight_search import _FIRES as _FIRES  # moved
from refsynth.search.clifford.weight_search import _AFTER as _AFTER  # moved
from refsynth.search.clifford.weight_search import _root as _root  # moved
from refsynth.search.clifford.weight_search import blocks_of as blocks_of  # moved
from refsynth.search.clifford.weight_search import shape_of as shape_of  # moved
from refsynth.search.clifford.weight_search import inverses as inverses  # moved
from refsynth.search.clifford.weight_search import after_layer as after_layer  # moved
from refsynth.search.clifford.weight_search import BlockCost as BlockCost  # moved
