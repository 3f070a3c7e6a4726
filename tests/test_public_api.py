"""Every released name, member, signature and flag is still there.

public_api.txt holds the surfaces of all releases. A function may gain optional parameters, and a
class members. `python tests/test_public_api.py` adds the surface of the refsynth that it imports.
"""

import inspect
import re
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
import typer.main

from refsynth.cli.app import build_app

PACKAGES = [
    "refsynth",
    "refsynth.gf2",
    "refsynth.model",
    "refsynth.check",
    "refsynth.bounds",
    "refsynth.testing",
    "refsynth.testing.strategies",
    "refsynth.interop.qiskit",
    "refsynth.interop.stim",
]
RELEASED = Path(__file__).with_name("public_api.txt")
NAMED_TUPLE = {"_asdict", "_field_defaults", "_fields", "_make", "_replace"}
PROTOCOLS = re.compile(
    "__(add|bool|call|contains|enter|getitem|iter|len|lt|match_args|matmul|mul|xor)__"
)


def is_ours(cls):
    return cls.__module__.startswith("refsynth")


def members(cls):
    """Its own and those that it inherits, but for what Qiskit, `object` and exceptions give."""
    owners = [base for base in cls.__mro__ if is_ours(base) or base is tuple]
    names = {name for base in owners for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(n for n in names if n[0] != "_" or n in NAMED_TUPLE or PROTOCOLS.fullmatch(n))


def signature(function):
    """Without annotations, and with the keyword-only parameters in the order of their names."""
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    bare.sort(key=lambda p: (p.kind, p.name if p.kind is p.KEYWORD_ONLY else ""))
    return inspect.Signature(bare)


def described(name, value):
    """Each name that the value gives, with its signature or None."""
    if not inspect.isclass(value) or not is_ours(value):
        yield name, signature(value) if inspect.isfunction(value) else None
        return
    is_error = issubclass(value, BaseException)
    yield name, None if is_error else signature(value)
    for base in value.__mro__[1:-1]:
        if base.__module__ == "builtins" or is_error:
            yield f"{name} is a {base.__name__}", None
    for member in members(value):
        found = getattr(value, member, None)
        is_method = inspect.isfunction(found) or inspect.ismethod(found)
        yield f"{name}.{member}", signature(found) if is_method and member[0] != "_" else None


def surface(once=False):
    """With `once`, a value that has several names is described only under the first."""
    seen = set()
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            value = getattr(package, name)
            is_alias = once and id(value) in seen
            yield from described(f"{package.__name__}.{name}", None if is_alias else value)
            seen.add(id(value))
    for name, command in typer.main.get_command(build_app()).commands.items():
        for option in command.params:
            yield from ((f"refsynth {name} {flag}", None) for flag in option.opts)


def spelt(parameters):
    return re.sub(r"<function \S+ at \w+>", "...", str(parameters or ""))


def keeps(present, released):
    """Whether `present` is the signature that `released` spells, but for new optional parameters.

    A new one that can be given by position must follow all the released ones.
    """
    if present is None:
        return False
    names, parameters = re.findall(r"[( *](\w+)[=,)]", released), [*present.parameters.values()]
    old = [p for p in parameters if p.name in names]
    new = [p for p in parameters if p.name not in names]
    by_position = [p for p in old if p.kind < p.KEYWORD_ONLY]
    return (
        spelt(inspect.Signature(old)) == released
        and parameters[: len(by_position)] == by_position
        and all(p.default is not p.empty or p.kind is p.VAR_KEYWORD for p in new)
    )


@cache
def present_surface():
    return dict(surface())


def is_kept(line):
    name, bracket, rest = line.partition("(")
    present = present_surface()
    return name in present and (not bracket or keeps(present[name], bracket + rest))


def test_the_surface_of_every_release_is_kept():
    assert [line for line in RELEASED.read_text().splitlines() if not is_kept(line)] == []


@pytest.mark.parametrize(
    ("function", "is_compatible"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a, b=1, new=0, *, also=0, c=2: 0, True),
        (lambda a, new=0, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, new: 0, False),
        (lambda a, b=1, *, c=3: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_a_function_may_only_gain_optional_parameters(function, is_compatible):
    assert keeps(signature(function), "(a, b=1, *, c=2)") == is_compatible


def test_inherited_members_are_seen():
    for line in ("refsynth.Gate._asdict", "refsynth.Gate.index", "refsynth.Gate is a tuple"):
        assert is_kept(line)
    assert not is_kept("refsynth.Circuit._asdict")


if __name__ == "__main__":
    lines = {name + spelt(parameters) for name, parameters in surface(once=True)}
    lines.update(RELEASED.read_text().splitlines())
    RELEASED.write_text("".join(f"{line}\n" for line in sorted(lines)))
