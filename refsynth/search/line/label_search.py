# ruff: noqa
# fmt: off
# stub
from refsynth.search.labels.search import Spans as Spans  # moved
from refsynth.search.labels.search import short_spans as short_spans  # moved
from refsynth.search.labels.search import is_affordable as is_affordable  # moved
from refsynth.search.labels.search import search_line as search_line  # moved
