"""The module paths of earlier releases, which keep working though the code lives elsewhere.

Importing an old path gives a module with the public names of its present homes. _moved.txt lists
them. It is read only when an import has failed everywhere else.
"""

import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType


@cache
def _homes() -> dict[str, list[str]]:
    lines = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    return {f"refsynth.{old}": homes for old, *homes in rows}


class _OldPaths:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith("refsynth.") or name not in _homes():
            return None
        is_package = any(old.startswith(f"{name}.") for old in _homes())
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        entries = _homes()[module.__name__]
        for home in reversed([entry for entry in entries if "=" not in entry]):
            for name, value in vars(import_module(f"refsynth.{home}")).items():
                # A submodule of the new package may not be the one that had its name in the old.
                if not name.startswith("_") and not isinstance(value, ModuleType):
                    setattr(module, name, value)
        for old, new in (entry.split("=") for entry in entries if "=" in entry):
            home, _, name = new.rpartition(".")
            setattr(module, old, getattr(import_module(f"refsynth.{home}"), name))


def keep_released_imports() -> None:
    """Make the old paths importable. They are tried only after every real module."""
    sys.meta_path.append(_OldPaths())
