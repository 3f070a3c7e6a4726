# ruff: noqa
# fmt: off
# stub
from refsynth.cli.audits import Condition as Condition  # moved
from refsynth.cli.audits import Report as Report  # moved
from refsynth.cli.audits import Terms as Terms  # moved
from refsynth.cli.audits import refusal as refusal  # moved
