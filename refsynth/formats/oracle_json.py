# ruff: noqa
# fmt: off
# stub
from refsynth.formats.json.oracle import Case as Case  # moved
from refsynth.formats.json.oracle import case_to_json as case_to_json  # moved
from refsynth.formats.json.oracle import case_from_json as case_from_json  # moved
from refsynth.formats.json.oracle import reply_from_json as reply_from_json  # moved
from refsynth.formats.json.oracle import reply_path as reply_path  # moved
from refsynth.formats.json.oracle import _gates as _gates  # moved
