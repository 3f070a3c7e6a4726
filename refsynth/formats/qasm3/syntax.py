"""The statements of a file, as trees from the reference parser.

That parser takes milliseconds for a statement. So it sees each shape of statement once, with marks
for the numbers and numbered names, and these are put into its tree for each use.
"""

import io
import re
from collections.abc import Iterator
from contextlib import redirect_stderr
from typing import TypeAlias

from openqasm3 import ast, parse
from openqasm3.parser import QASM3ParsingError

from refsynth.errors import shown
from refsynth.formats.source import Source, line_of

_Leaf: TypeAlias = ast.Identifier | ast.IntegerLiteral | ast.FloatLiteral
_Shape: TypeAlias = tuple[list[ast.Statement | ast.Pragma], list[tuple[_Leaf, int]]]

_COMMENT = re.compile(r'("[^"\n]*")|//.*|/\*(?s:.*?)(?:(\*/)|\Z)')
_VERSION = re.compile(r"\s*OPENQASM\s+([0-9.]+)\s*;")
_DIRECTIVE = re.compile(r"^[ \t]*(#?pragma\b|@[^\W\d]|cal\b|defcal\b).*", re.MULTILINE)
_END = re.compile(r'"[^"\n]*"|\bin\s*\{[^{}]*\}|[{}]|;(?!\s*else\b)')
_GOES_ON = re.compile(r"\s*(else\b|[\];,{)])")
_MARKED = re.compile(r"(?:[0-9]+\.?|\.[0-9])[0-9]*[eE][-+][0-9]+|[\w.$]*[0-9][\w.]*")
_FLOAT = re.compile(r"([0-9]+\.?|\.[0-9])[0-9]*([eE][-+]?[0-9]+)?")
_NAME = re.compile(r"[^\W\d]\w*|\$[0-9]+")


def statements(source: Source) -> Iterator[tuple[ast.Statement | ast.Pragma, int]]:
    """Each statement, which is valid until the next, and the number of lines before its span."""

    def blank(match: re.Match[str]) -> str:
        if match[0].startswith("/*") and not match[2]:
            raise source.error("this comment is never closed", source.line_at(match.start()))
        return match[1] or " " + "\n" * match[0].count("\n")

    text, start = _COMMENT.sub(blank, re.sub(r"[^\S\n\t ]", " ", source.text)), 0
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
    shapes: dict[str, _Shape] = {}
    lines = text.count("\n", 0, start)
    for chunk in _chunks(text, start):
        bare = chunk.lstrip()
        before, lines = lines + chunk.count("\n") - bare.count("\n"), lines + chunk.count("\n")
        shape, words = _marked(bare)
        if shape not in shapes:
            trees = _parsed(shape, bare, source, before)
            shapes[shape] = trees, list(_marks(trees)) if words else []
        for leaf, index in shapes[shape][1]:
            if isinstance(leaf, ast.Identifier):
                leaf.name = words[index]
            elif isinstance(leaf, ast.IntegerLiteral):
                leaf.value = int(words[index])
            else:
                leaf.value = float(words[index])
        yield from ((tree, before) for tree in shapes[shape][0])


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
        words.append(word)
        if _NAME.fullmatch(word):
            return f"${index}" if word[0] == "$" else f"v{index}"
        if not _FLOAT.fullmatch(word) or len(word) > 100:
            raise ValueError(word)
        return f"{index}" if word.isdigit() else f"{index}.0"

    try:
        is_plain = not re.search(r"""["']|\bgate\b|[0-9.]\s+(dt|[nuµm]?s|im)\b""", text)
        return (_MARKED.sub(mark, text), words) if is_plain else (text, [])
    except ValueError:
        return text, []


def _marks(node: object) -> Iterator[tuple[_Leaf, int]]:
    if isinstance(node, ast.IntegerLiteral | ast.FloatLiteral):
        yield node, int(node.value) - 1
    elif isinstance(node, ast.Identifier):
        if re.fullmatch("[v$][0-9]+", node.name):
            yield node, int(node.name[1:]) - 1
    elif isinstance(node, ast.QASMNode | list | tuple):
        for part in vars(node).values() if isinstance(node, ast.QASMNode) else node:
            yield from _marks(part)


def _parsed(shape: str, text: str, source: Source, before: int) -> list[ast.Statement | ast.Pragma]:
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
