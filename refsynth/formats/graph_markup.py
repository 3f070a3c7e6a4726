# ruff: noqa
# fmt: off
# stub
from refsynth.formats.graphs.markup import _ID as _ID  # moved
from refsynth.formats.graphs.markup import _ATTRIBUTE as _ATTRIBUTE  # moved
from refsynth.formats.graphs.markup import graph_from_markup as graph_from_markup  # moved
from refsynth.formats.graphs.markup import _node as _node  # moved
from refsynth.formats.graphs.markup import _from_graphml as _from_graphml  # moved
from refsynth.formats.graphs.markup import _from_gml as _from_gml  # moved
from refsynth.formats.graphs.markup import _from_dot as _from_dot  # moved
