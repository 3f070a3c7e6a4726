# ruff: noqa
# fmt: off
# stub
from refsynth.synth.ancilla.trade_off import Plan as Plan  # moved
from refsynth.synth.ancilla.trade_off import plan_for as plan_for  # moved
from refsynth.synth.ancilla.trade_off import trade_off_bound as trade_off_bound  # moved
from refsynth.synth.ancilla.trade_off import _pass_depth as _pass_depth  # moved
from refsynth.synth.ancilla.trade_off import _shares as _shares  # moved
from refsynth.synth.ancilla.trade_off import _scratch as _scratch  # moved
from refsynth.synth.ancilla.trade_off import _spread as _spread  # moved
