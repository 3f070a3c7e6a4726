# ruff: noqa
# fmt: off
# stub
from refsynth.synth.full.finite_field import RowOperation as RowOperation  # moved
from refsynth.synth.full.finite_field import apply_operations as apply_operations  # moved
from refsynth.synth.full.finite_field import undone as undone  # moved
from refsynth.synth.full.finite_field import on_rows as on_rows  # moved
from refsynth.synth.full.finite_field import gauss_jordan as gauss_jordan  # moved
from refsynth.synth.full.finite_field import scaled_fan_out as scaled_fan_out  # moved
from refsynth.synth.full.finite_field import in_layers as in_layers  # moved
