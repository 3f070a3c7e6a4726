"""Pytest's tests as plain functions, collected once for all mutants."""

import gc
import pkgutil
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module

import pytest

import refsynth
from proofs.mutation.judges import Runs


def with_tests(paths: Sequence[str], work: Callable[[Runs], None]) -> None:
    """Call `work` with the quick tests under `paths`, while pytest is set up to run them."""
    stops: list[SystemExit] = []  # Pytest would report these as faults of its own.

    class Plugin:
        def pytest_runtestloop(self, session: pytest.Session) -> bool:
            if not session.testsfailed:
                _import_everything()
                items = (item for item in session.items if "slow" not in item.keywords)
                try:
                    work({item.nodeid: partial(_run, item) for item in items})
                except SystemExit as stop:
                    stops.append(stop)
            return True

    with tempfile.TemporaryDirectory() as folder:
        options = ["-qq", "-s", "--assert=plain", "-p", "no:cacheprovider", f"--basetemp={folder}"]
        if pytest.main([*paths, *options], [Plugin()]) != pytest.ExitCode.OK:
            raise SystemExit(f"the tests in {', '.join(paths)} could not be run")
    if stops:
        raise stops[0]


def _import_everything() -> None:
    """What is imported here, no copy has to import, or to sweep for garbage."""
    for module in pkgutil.walk_packages(refsynth.__path__, "refsynth."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    import_module("numpy.random")
    gc.freeze()


def _run(item: pytest.Item) -> None:
    """Without a report, which costs more than most tests. The session's fixtures stay."""
    try:
        item.ihook.pytest_runtest_setup(item=item)
        item.runtest()
    except pytest.skip.Exception:
        pass
    item.session._setupstate.teardown_exact(item.session)  # type: ignore[arg-type]
