"""The page on the library, as blocks of Markdown.

Each name gets a heading, its parameters and its docstring, which is enough to read the page as it
is. On the site, hooks.py has mkdocstrings replace each such entry by one with types and members.
"""

import ast
import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from itertools import zip_longest

import refsynth
from refsynth import BaseResult, Method, RefsynthError

_SECTIONS = {
    "Synthesis": "synthesize optimize prepare prepare_state encode evolve solve_exactly methods"
    " Method Observer",
    "Results": "BaseResult Result Optimization model.program.timing.Metrics Evolution CodeResult"
    " driver.verified_states.VerifiedResult ExactResult",
    "Audits and bounds": "audit Verdict driver.audit.verdict.Condition Witness audit_circuit"
    " replay_trace lower_bound lower_bounds Bound",
    "Operators and codes": "BitMatrix Clifford HadamardFree Hamiltonian Code code_of_strings"
    " code_of_checks random_invertible random_clifford random_hadamard_free",
    "Circuits": "Circuit Gate Program Operation Encoder Trace",
    "Devices": "Topology Calibration model.calibration.QubitRates model.calibration.Coupler"
    " estimate Estimate",
    "Files and pictures": "read_target formats.target_file.LoadedTarget read_circuit read_program"
    " parse_program read_topology read_calibration read_hamiltonian read_trace read_certificate"
    " format_circuit format_encoder draw_text draw_svg draw_png draw_machine",
    "Errors": "RefsynthError InputError CheckError UndecidedError NotConvergedError"
    " MissingExtraError WorkerLostError InputWarning errors.SingularMatrixError"
    " formats.source.FileError formats.read_back.ReadBackError"
    " model.program.folding.NotCliffordError check.faults.NotTolerantError"
    " driver.audit.verdict.UndeclaredPermutationError check.program_audit.NearlyEqualError"
    " check.program_audit.UnmeasuredDifferenceError check.formula.clauses.FormulaTooLargeError"
    " exact.budget.LimitReachedError exact.refutation.NoAnswerError",
}
"""The names of `refsynth` itself, each followed by the classes that only its fields lead to."""
MODULES = {
    "Qiskit": "refsynth.interop.qiskit",
    "Qiskit's plugins": "refsynth.interop.qiskit_plugins",
    "Stim": "refsynth.interop.stim",
    "Testing a port": "refsynth.testing",
    "Hypothesis strategies": "refsynth.testing.strategies",
    "Checkers": "refsynth.check",
    "Linear algebra": "refsynth.gf2",
    "Other types": "refsynth.model",
}
"""The other public modules, by the title of their section."""
_PACKAGE_HELP, _COMMON_ARGUMENTS = "`help(refsynth)`", "[The list above](#common-arguments)"
"""How a docstring refers to the package's, and how this page does."""
_INTERNAL = {
    "Method": "run guarantee refusal races searches uses_ancillas one_way_edges places"
    " whole_device reads",
    "Contract": "task",
    "Program": "origin",
    "RunningPort": "process has_replied",
}
"""The members that only refsynth itself uses."""
_TERMS = {
    "northwest": "[northwest](../glossary.md#northwest)",
    "Problem 1": "[Problems 1, 2 and 3](../glossary.md#problems-1-2-and-3)",
    "Invariant": "[invariant](../glossary.md#invariant)",
}
"""The papers' words, each with its link to the glossary."""
_WIDTH = 88


def public_names(module_name: str) -> list[str]:
    """Its `__all__`, or else the public classes that it defines."""
    module = import_module(module_name)
    if hasattr(module, "__all__"):
        return list(module.__all__)
    classes = inspect.getmembers(module, inspect.isclass)
    return [name for name, each in classes if each.__module__ == module_name and name[0] != "_"]


def library_page() -> Iterator[str]:
    """The package's docstring, and then every public name once."""
    yield "# The library"
    yield _docstring(refsynth).partition("\n\n")[2]
    for title, names in _SECTIONS.items():
        yield f"## {title}"
        for name in names.split():
            yield from _entry(f"refsynth.{name}")
    top_level = [getattr(refsynth, name) for name in refsynth.__all__]
    for title, module_name in MODULES.items():
        module = import_module(module_name)
        yield f"## {title}"
        yield _for_users(_docstring(module))
        for name in public_names(module_name):
            if not any(getattr(module, name) is each for each in top_level):
                yield from _entry(f"{module_name}.{name}")


def _docstring(value: object) -> str:
    return inspect.cleandoc(value.__doc__ or "")


def _for_users(docstring: str) -> str:
    """Without the paragraphs that lead a reader through the source files."""
    return "\n\n".join(part for part in docstring.split("\n\n") if ".py" not in part)


def _entry(path: str) -> Iterator[str]:
    value, name = pkgutil.resolve_name(path), path.rpartition(".")[2]
    yield f"### `{path}`"
    if not (inspect.isclass(value) or inspect.isfunction(inspect.unwrap(value))):
        yield f"```text\n{name} = {value}\n```"
        return
    # Only refsynth makes these, so their constructors are of no use to a reader.
    if not (inspect.isclass(value) and issubclass(value, BaseException | BaseResult | Method)):
        yield f"```text\n{_call(name, inspect.signature(value))}\n```"
    yield (text := _docstring(value).replace(_PACKAGE_HELP, _COMMON_ARGUMENTS))
    if inspect.isclass(value) and issubclass(value, RefsynthError) and value is not RefsynthError:
        yield f"It is a kind of `{value.__bases__[0].__name__}`."
    if internal := _INTERNAL.get(name, "").split():
        yield f"<!-- Left out: {' '.join(internal)} -->"
    members = list(_members(value)) if inspect.isclass(value) else []
    if members := [each for each in members if each[0].removesuffix("()") not in internal]:
        yield "Members:"
        yield "\n".join(f"- `{member}`: {' '.join(text.split())}" for member, text in members)
    if links := [link for term, link in _TERMS.items() if term in f"{name} {text}"]:
        yield f"In the glossary: {', '.join(links)}."


def _members(cls: type) -> Iterator[tuple[str, str]]:
    """The public fields and methods that have a docstring. Only the source keeps a field's."""
    (definition,) = ast.parse(inspect.getsource(cls)).body
    assert isinstance(definition, ast.ClassDef)
    for node, following in zip_longest(definition.body, definition.body[1:]):
        match node, following:
            case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                yield name, text
            case ast.FunctionDef(name) as method, _ if name[0] != "_":
                is_property = any("property" in ast.unparse(d) for d in method.decorator_list)
                if described := ast.get_docstring(method):
                    yield name if is_property else f"{name}()", described


def _call(name: str, signature: inspect.Signature) -> str:
    """The parameters without their types, folded to the page's width."""
    lines, is_keyword_only = [f"{name}("], False
    for parameter in signature.parameters.values():
        word = str(parameter.replace(annotation=parameter.empty, default=parameter.empty))
        if parameter.default is not parameter.empty:
            is_plain = isinstance(parameter.default, int | float | str | tuple | None)
            word += f"={parameter.default!r}" if is_plain else "=..."
        if parameter.kind is parameter.KEYWORD_ONLY and not is_keyword_only:
            word, is_keyword_only = f"*, {word}", True
        if len(lines[-1] + word) > _WIDTH:
            lines.append("    ")
        lines[-1] += f"{word}, "
    return "\n".join(line.rstrip() for line in lines).removesuffix(",") + ")"
