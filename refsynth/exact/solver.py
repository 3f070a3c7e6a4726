# ruff: noqa
# fmt: off
# stub
from refsynth.exact.search import _POLL_SECONDS as _POLL_SECONDS  # moved
from refsynth.exact.search import Query as Query  # moved
