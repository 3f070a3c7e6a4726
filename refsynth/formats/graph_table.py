# ruff: noqa
# fmt: off
# stub
from refsynth.formats.graphs.text import Line as Line  # moved
from refsynth.formats.graphs.text import node_on as node_on  # moved
from refsynth.formats.graphs.text import edges_of_table as edges_of_table  # moved
from refsynth.formats.graphs.text import _are_coordinates as _are_coordinates  # moved
from refsynth.formats.graphs.text import _end_columns as _end_columns  # moved
from refsynth.formats.graphs.text import _require_one_reading as _require_one_reading  # moved
