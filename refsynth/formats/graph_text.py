# ruff: noqa
# fmt: off
# stub
from refsynth.formats.graphs.text import _HEADING as _HEADING  # moved
from refsynth.formats.graphs.text import graph_from_text as graph_from_text  # moved
from refsynth.formats.graphs.text import _labelled_matrix as _labelled_matrix  # moved
from refsynth.formats.graphs.text import _is_title as _is_title  # moved
from refsynth.formats.graphs.text import _holds_edges as _holds_edges  # moved
from refsynth.formats.graphs.text import _row as _row  # moved
from refsynth.formats.graphs.text import _from_neighbours as _from_neighbours  # moved
