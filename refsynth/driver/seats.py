# ruff: noqa
# fmt: off
# stub
from refsynth.driver.layouts import Layout as Seat  # moved
from refsynth.driver.layouts import layouts as seats  # moved
from refsynth.driver.layouts import plain_layout as plain_seat  # moved
