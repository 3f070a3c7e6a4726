# ruff: noqa
# fmt: off
# stub
from refsynth.device.distances import Ints as Ints  # moved
from refsynth.search.codes.beam import UNIT as UNIT  # moved
from refsynth.search.codes.beam import NOISE as NOISE  # moved
from refsynth.search.codes.beam import BARRED as BARRED  # moved
from refsynth.search.codes.graph_batches import _SALTS as _SALTS  # moved
from refsynth.search.codes.beam import Batch as Batch  # moved
from refsynth.search.codes.graph_batches import or_free_gate as or_free_gate  # moved
from refsynth.search.codes.beam import noise as noise  # moved
from refsynth.search.codes.beam import _stock as _stock  # moved
from refsynth.search.codes.beam import least_in_rows as least_in_rows  # moved
from refsynth.search.codes.graph_batches import salts as salts  # moved
from refsynth.search.codes.beam import mixed as mixed  # moved
from refsynth.search.codes.beam import degree_prices as degree_prices  # moved
