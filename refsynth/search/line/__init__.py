# ruff: noqa
# fmt: off
# stub
