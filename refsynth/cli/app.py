"""The `refsynth` command: finds its subcommands, and turns errors into one line and a status."""

import io
import os
import pkgutil
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from typing import Annotated

import typer

from refsynth import __version__
from refsynth.cli import commands
from refsynth.cli.console import INTERRUPTED, note, report_error
from refsynth.cli.signals import signals_as_exits
from refsynth.errors import RefsynthError
from refsynth.formats.source import inputs_remembered, notices_to


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"refsynth {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Synthesise and audit shallow CNOT and Clifford circuits.

    \b
    Example:
      refsynth random 16 | refsynth synth - --topology line -o line.qasm

    Circuits go to standard output as OpenQASM 2, or to `-o FILE` in the format of its extension:
    .qasm, .qasm3, .qc, .stim or .json. A file is written whole or not at all, and standard output
    is UTF-8 in any locale. Summaries, progress and errors go to standard error. There, `note:` says
    how an ambiguous file was read, and `warning:` that it may mean something else.

    \b
    Exit status:
      0    done; for an audit, yes
      1    a check failed; for an audit, no
      2    bad input or usage: one line gives the place and the cause
      3    undecided within the limit
      4    workers were lost, and their task could not be redone
      130  Ctrl-C, in a batch or before there was a circuit to give
      129, 141, 143  SIGHUP; standard output was closed; SIGTERM
    """


def build_app(first_argument: str = "") -> typer.Typer:
    """The application, with only the command that is asked for if there is one."""
    app = typer.Typer(
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    names = sorted(found.name for found in pkgutil.iter_modules(commands.__path__))
    for name in [first_argument] if first_argument in names else names:
        module = import_module(f"{commands.__name__}.{name}")
        app.command(name, epilog=getattr(module, "EPILOG", None))(_aborting(module.command))
    return app


def _aborting(command: Callable[..., None]) -> Callable[..., None]:
    """Typer ends in silence on KeyboardInterrupt, but passes an Abort on."""

    @wraps(command)
    def wrapped(**arguments: object) -> None:
        try:
            command(**arguments)
        except KeyboardInterrupt:
            raise typer.Abort from None

    return wrapped


def run(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit status."""
    words = list(arguments) or ["--help"]
    try:
        with signals_as_exits(), notices_to(note), inputs_remembered():
            status = build_app(words[0])(words, prog_name="refsynth", standalone_mode=False)
        sys.stdout.flush()
    except typer.TyperException as error:
        print(f"error: {' '.join(error.format_message().split())}", file=sys.stderr)
        return 2
    except (typer.Abort, KeyboardInterrupt):
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (RefsynthError, OSError, MemoryError) as error:
        return report_error(error)
    return status if isinstance(status, int) else 0


def main() -> None:
    """The entry point."""
    # The searches multiply small matrices, on which a BLAS thread pool costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # The shell has closed it.
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), mode))
    if isinstance(sys.stdout, io.TextIOWrapper):
        # What is printed is often a file, which must read the same under every locale.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
