# ruff: noqa
# fmt: off
# stub
from refsynth.formats.graphs import Node as Node  # moved
from refsynth.formats.graphs import _EDGE_KEYS as _EDGE_KEYS  # moved
from refsynth.formats.graphs import _INNER_KEYS as _INNER_KEYS  # moved
from refsynth.formats.graphs import END_NAMES as END_NAMES  # moved
from refsynth.formats.graphs import Edge as Edge  # moved
from refsynth.formats.graphs import Graph as Graph  # moved
from refsynth.formats.graphs import as_node as as_node  # moved
from refsynth.formats.graphs import graph_from_value as graph_from_value  # moved
from refsynth.formats.graphs import _unwrapped as _unwrapped  # moved
from refsynth.formats.graphs import _from_dictionary as _from_dictionary  # moved
from refsynth.formats.graphs import _edges as _edges  # moved
from refsynth.formats.graphs import adjacency_matrix as adjacency_matrix  # moved
