# ruff: noqa
# fmt: off
# stub
from refsynth.cli.audits.circuit import audit_cz_basis_file as audit_cz_basis_file  # moved
