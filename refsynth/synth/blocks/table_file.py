# ruff: noqa
# fmt: off
# stub
from refsynth.synth.blocks.table import FORMAT as FORMAT  # moved
from refsynth.synth.blocks.table import VERSION as VERSION  # moved
from refsynth.synth.blocks.table import _MOST_BYTES as _MOST_BYTES  # moved
from refsynth.synth.blocks.table import _LOW as _LOW  # moved
from refsynth.synth.blocks.table import table_name as table_name  # moved
from refsynth.synth.blocks.table import _header as _header  # moved
from refsynth.synth.blocks.table import encode_table as encode_table  # moved
from refsynth.synth.blocks.table import decode_table as decode_table  # moved
