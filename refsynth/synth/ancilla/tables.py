# ruff: noqa
# fmt: off
# stub
from refsynth.synth.ancilla.trade_off import table_wires as table_wires  # moved
from refsynth.synth.ancilla.trade_off import copy_by_doubling as copy_by_doubling  # moved
from refsynth.synth.ancilla.trade_off import build_table as build_table  # moved
from refsynth.synth.ancilla.trade_off import Share as Share  # moved
from refsynth.synth.ancilla.trade_off import tabulate as tabulate  # moved
from refsynth.synth.ancilla.trade_off import best_load as best_load  # moved
from refsynth.synth.ancilla.trade_off import distribute as distribute  # moved
