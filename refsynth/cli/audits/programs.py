# ruff: noqa
# fmt: off
# stub
from refsynth.cli.audits.function import program_claim as program_claim  # moved
from refsynth.cli.audits.function import _outputs as _outputs  # moved
from refsynth.cli.audits.function import _on_fewest_zeros as _on_fewest_zeros  # moved
from refsynth.cli.audits.function import _with_found_outputs as _with_found_outputs  # moved
from refsynth.cli.audits.function import _distance as _distance  # moved
