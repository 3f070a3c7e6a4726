"""The statements of a file, as trees from the reference parser.

That parser takes milliseconds for a statement. So it sees each shape of statement once, with marks
for the numbers and numbered names, and these are put into its tree for each use.
"""

import io
import re
from collections.abc import Iterator
from contextlib import redirect_stderr
from typing import NamedTuple, TypeAlias

from openqasm3 import ast, parse
from openqasm3.parser import QASM3ParsingError

from refsynth.errors import shown
from refsynth.formats.qasm3.dialects import without_braket_pragmas
from refsynth.formats.source import Source, line_of
from refsynth.model.program.angles import MAX_NESTING

_Leaf: TypeAlias = ast.Identifier | ast.IntegerLiteral | ast.FloatLiteral | ast.DurationLiteral
_Shape: TypeAlias = tuple[list[ast.Statement | ast.Pragma], list[tuple[_Leaf, int]]]

_COMMENT = re.compile(r'("[^"\n]*")|//.*|/\*(?s:.*?)(?:(\*/)|\Z)')
_VERSION = re.compile(r"\s*OPENQASM\s+([0-9.]+)\s*;")
_DIRECTIVE = re.compile(r"^[ \t]*(#?pragma\b|@[^\W\d]|cal\b|defcal\b).*", re.MULTILINE)
_END = re.compile(r'"[^"\n]*"|\bin\s*\{[^{}]*\}|[{}]|;(?!\s*else\b)')
_GOES_ON = re.compile(r"\s*(else\b|[\];,{)])")
_MARKED = re.compile(r"(?:[0-9]+\.?|\.[0-9])[0-9]*[eE][-+][0-9]\w*|(?<![\w.$])[\w.$]*[0-9][\w.]*")
_NUMBER = re.compile(r"((?:[0-9]+\.?|\.[0-9])[0-9]*(?:[eE][-+]?[0-9]+)?)(dt|[nuµm]?s)?")
_NAME = re.compile(r"[^\W\d]\w*|\$[0-9]+")
_MOST_OPERATORS = 512
"""In one expression. Its tree is as deep as a chain is long, and the parser recurses on that."""


class Chunk(NamedTuple):
    """A statement of the outermost level, and the number of lines before it."""

    source: Source
    text: str
    before: int


def chunks(source: Source) -> Iterator[Chunk]:
    """The statements of a file, without its comments and its version."""

    def blank(match: re.Match[str]) -> str:
        if match[0].startswith("/*") and not match[2]:
            raise source.error("this comment is never closed", source.line_at(match.start()))
        return match[1] or " " + "\n" * match[0].count("\n")

    text, start = _COMMENT.sub(blank, re.sub(r"[^\S\n\t ]", " ", source.text)), 0
    text = without_braket_pragmas(text, source)
    if match := _DIRECTIVE.search(text):
        cause = f"{shown(match[0].strip())}: pragmas, annotations and calibrations are not read"
        raise source.error(cause, line_of(text, match.start()))
    if match := _VERSION.match(text):
        if match[1] not in ("3", "3.0", "3.1"):
            cause = (
                f"the version is {match[1]}, but the statements are those of OpenQASM 3.0 or 3.1"
            )
            raise source.error(cause, match[0].count("\n") + 1)
        start = match.end()
    lines = text.count("\n", 0, start)
    for chunk in _chunks(text, start):
        bare, lines = chunk.lstrip(), lines + chunk.count("\n")
        yield Chunk(source, bare, lines - bare.count("\n"))


class Parser:
    """Keeps the tree of each shape of statement."""

    def __init__(self) -> None:
        self.shapes: dict[str, _Shape] = {}

    def trees(self, chunk: Chunk) -> list[ast.Statement | ast.Pragma]:
        """What the chunk holds. Unless that is a definition, it is valid until the next call."""
        shape, words = _marked(chunk.text)
        if shape not in self.shapes:
            trees = _parsed(shape, chunk)
            marks = list(_marks(trees)) if words else []
            if sorted(index for _, index in marks) != list(range(len(words))):
                return _parsed(chunk.text, chunk)  # The parser has cut the words otherwise.
            self.shapes[shape] = trees, marks
        trees, marks = self.shapes[shape]
        for leaf, index in marks:
            if isinstance(leaf, ast.Identifier):
                leaf.name = words[index]
            elif isinstance(leaf, ast.IntegerLiteral):
                leaf.value = int(words[index])
            else:
                leaf.value = float(words[index])
        return trees


def nodes_in(tree: object) -> Iterator[ast.QASMNode]:
    """Every node of a tree, or of a list of trees."""
    waiting = [tree]
    while waiting:
        if isinstance(node := waiting.pop(), ast.QASMNode):
            yield node
            waiting += vars(node).values()
        elif isinstance(node, list | tuple):
            waiting += node


def _chunks(text: str, start: int) -> Iterator[str]:
    """The text, cut only between statements of the outermost level."""
    depth = 0
    for match in _END.finditer(text, start):
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        closes = match[0] == "}" and not _GOES_ON.match(text, match.end())
        if depth <= 0 and (closes or match[0] == ";"):
            yield text[start : match.end()]
            start = match.end()
    if text[start:].strip():
        yield text[start:]


def _marked(text: str) -> tuple[str, list[str]]:
    """The shape and the words taken out. Definitions, and rarer literals, keep their own text.

    Marks count from 1, since the parser refuses a size of 0.
    """
    words: list[str] = []

    def mark(match: re.Match[str]) -> str:
        word, index = match[0], len(words) + 1
        if _NAME.fullmatch(word):
            words.append(word)
            return f"${index}" if word[0] == "$" else f"v{index}"
        if not (number := _NUMBER.fullmatch(word)) or len(word) > 100:
            raise ValueError(word)
        words.append(number[1])
        return f"{index}" if word.isdigit() else f"{index}.0{number[2] or ''}"

    try:
        is_plain = not re.search(r"""["']|\b(gate|def)\b""", text)
        return (_MARKED.sub(mark, text), words) if is_plain else (text, [])
    except ValueError:
        return text, []


def _marks(trees: object) -> Iterator[tuple[_Leaf, int]]:
    for node in nodes_in(trees):
        if isinstance(node, ast.IntegerLiteral | ast.FloatLiteral | ast.DurationLiteral):
            yield node, int(node.value) - 1
        elif isinstance(node, ast.Identifier) and re.fullmatch("[v$][0-9]+", node.name):
            yield node, int(node.name[1:]) - 1


def _require_shallow(chunk: Chunk) -> None:
    """Refuse, before the parser takes minutes over it, a tree that is too deep to be read."""
    depth = operators = 0
    for match in re.finditer(r"[(\[{}\]),;]|(?<![0-9.][eE])[-+]|[*/%^&|~!<>@]|\bif\b", chunk.text):
        depth += (match[0] in "([{") - (match[0] in ")]}")
        operators = 0 if match[0] in ",;{" else operators + (match[0] not in "([)]}")
        if depth > MAX_NESTING or operators > _MOST_OPERATORS:
            limits = f"{MAX_NESTING} brackets, and {_MOST_OPERATORS} operators in an expression"
            cause = f"this statement nests too deeply: the limits are {limits}"
            raise chunk.source.error(cause, chunk.before + line_of(chunk.text, match.start()))


def _parsed(shape: str, chunk: Chunk) -> list[ast.Statement | ast.Pragma]:
    source, text, before = chunk
    _require_shallow(chunk)
    try:
        with redirect_stderr(io.StringIO()):
            tree = parse(shape)
    except RecursionError:
        raise source.error("this statement nests too deeply to be read", before + 1) from None
    except (QASM3ParsingError, ValueError) as error:
        causes = error.__cause__.args if error.__cause__ else ()
        token = getattr(causes[0], "offendingToken", None) if causes else None
        told = re.match(r"L([0-9]+):(?:C[0-9]+:)? (.*)", str(error))
        line = token.line if token else int(told[1]) if told else 1
        line = min(line, len(rows := text.rstrip().split("\n")))
        cause = told[2] if told else "is a comma, a bracket or a ; missing here or just before?"
        raise source.error(
            f"cannot read {shown(rows[line - 1].strip())}: {cause}", before + line
        ) from None
    if tree.version is not None:
        raise source.error("the version must be the first statement", before + 1)
    return list(tree.statements)
