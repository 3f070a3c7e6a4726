"""Signed Pauli strings in text: one a line, in a list, or as Qiskit and Stim print them.

They may be the stabilizers of a code, or a Clifford operator: the images of X_0..X_n-1, and then of
Z_0..Z_n-1.
"""

import re
from typing import NamedTuple

from refsynth.errors import InputError, counted, require_qubit_count, shown
from refsynth.formats.matrices import require_few_rows
from refsynth.formats.matrices.npy import is_numpy_file
from refsynth.formats.source import Source
from refsynth.gf2.cells import MAX_SIDE
from refsynth.model import Clifford
from refsynth.model.pauli import Pauli

_STRING = re.compile(r"[+-]?[IXYZ_]+")
_PHASED = re.compile(r"[+-]?1?[ij]\*?[IXYZ_]+")
_FACTOR = r"[IXYZ]_?[0-9]{1,9}"
_INDEXED = re.compile(rf"[+-]?{_FACTOR}(\*?{_FACTOR})*")
_SPACED_FACTORS = re.compile(rf"(?<![\w*]){_FACTOR}(?:[ \t*]+{_FACTOR}\b)+")
_LABELS = re.compile(r"""\s*(?:\w+\s*=\s*)?\[(\s*(['"])[+-][IXYZ]+\2\s*,?)+\s*\]\s*""")
"""Qiskit's to_labels gives a list in which each string has a sign, and no _ for an I."""
_NAMES = re.compile(r"""["']?\b[A-Za-z][\w. ]*?["']?\s*(?:[:=]+|->)|\b[A-Za-z][\w.]*\(""")
"""Keys, labels and the names of functions, such as 'stabilizer':, S1 = and stim.PauliString(."""
_QISKIT = re.compile(
    r"\b(StabilizerState|PauliList|Pauli|Clifford)[(:]|\bStabilizer =|['\"](de)?stabilizer['\"]"
)
_SNIFFED = 1 << 20

_STIM_RULE = re.compile(r"^[ \t]*\+-(xz-)+[ \t]*$", re.MULTILINE)
_IMAGE = re.compile(r"^[ \t]*([XZ])_?([0-9]{1,9})[ \t]*(?:->|→|:|=)", re.MULTILINE)
_HALF = re.compile(r"\b(?:(xs|destabilizers?)|zs|stabilizers?)['\"]?\s*[:=]", re.IGNORECASE)


class PauliLine(NamedTuple):
    """One Pauli string of a file."""

    text: str
    """A sign and then one of I X Y Z for each qubit, qubit 0 first, as "-XIZ"."""
    line: int
    """The line that holds it, counted from 1."""


def is_pauli_text(source: Source) -> bool:
    """Whether the file is a list of Pauli strings, perhaps with a mistake in one."""
    if is_numpy_file(source) or not re.search("[IXYZxyz_]", source.text):
        return False
    words = [word for word, _ in _words(source.text[:_SNIFFED])]
    paulis = [w for w in words if any(p.fullmatch(w) for p in (_STRING, _PHASED, _INDEXED))]
    return 2 * len(paulis) > len(words)


def numbers_its_qubits(source: Source) -> bool:
    """Whether the strings are such as X0*Z2, which leaves open how many qubits there are."""
    return any(_INDEXED.fullmatch(word) for word, _ in _words(source.text[:_SNIFFED])[:1])


def pauli_order(source: Source) -> str | None:
    """Where the file shows qubit 0 to be, "first" or "last". None for bare strings."""
    if declared := source.declared("qubit_0", "first", "last"):
        return declared
    text = _without_comments(source.text)
    return "first" if "stim." in text else "last" if _QISKIT.search(text) else None


def parse_pauli_lines(
    source: Source, *, qubit_0_last: bool = False, is_operator: bool = False
) -> list[PauliLine]:
    """The strings in `source`, which must be of one length.

    `pauli_order` decides their order. Failing that, qubit 0 is first, except in a list as Qiskit's
    to_labels gives it, or if `qubit_0_last`. For any list, and for an operator, a note says so.
    """
    words, text = _words(source.text), _without_comments(source.text)
    require_few_rows(source, words)
    if numbers_its_qubits(source):
        return _indexed(source, words)
    order = pauli_order(source)
    is_last = order == "last" if order else qubit_0_last or bool(_LABELS.fullmatch(text))
    found: list[PauliLine] = []
    for word, line in words:
        if not _STRING.fullmatch(word):
            raise source.error(_fault(word), line)
        letters = word.lstrip("+-").replace("_", "I")
        if not found:
            with source.blamed(line):
                require_qubit_count(len(letters), "the string")
        elif len(letters) != len(found[0].text) - 1:
            cause = f"{shown(word)} is on {counted(len(letters), 'qubit')}, but the first string"
            raise source.error(f"{cause} is on {len(found[0].text) - 1}", line)
        sign = "-" if word[0] == "-" else "+"
        found.append(PauliLine(sign + (letters[::-1] if is_last else letters), line))
    if not found:
        raise source.error("there is no Pauli string in this file")
    if not order and len(found[0].text) > 2 and (is_operator or "[" in text):
        ends = [("first", "Stim"), ("last", "Qiskit")]
        (taken, tool), (offered, other_tool) = ends[::-1] if is_last else ends
        source.note(
            f"the Pauli strings were read with qubit 0 {taken}, as in {tool};"
            f" for the order of {other_tool}, add the line '# qubit_0: {offered}'"
        )
    return found


def _indexed(source: Source, words: list[tuple[str, int]]) -> list[PauliLine]:
    """Strings such as X0*Z2, on as many qubits as the highest number needs."""
    base, products = int(source.declared("first_qubit", "0", "1") or 0), []
    for word, line in words:
        if not _INDEXED.fullmatch(word):
            raise source.error(f"{shown(word)} does not number its qubits, as the first does", line)
        factors = re.findall("([IXYZ])_?([0-9]+)", word)
        products.append({int(number) - base: letter for letter, number in factors})
        if len(products[-1]) < len(factors) or -1 in products[-1]:
            raise source.error(f"{shown(word)} names a qubit twice, or one before the first", line)
        with source.blamed(line):
            require_qubit_count(max(products[-1]) + 1, "the string")
    n, found = max(map(max, products)) + 1, []
    for product, (word, line) in zip(products, words, strict=True):
        letters = ["I"] * n
        for qubit, letter in product.items():
            letters[qubit] = letter
        found.append(PauliLine(("-" if word[0] == "-" else "+") + "".join(letters), line))
    return found


def _fault(word: str) -> str:
    if _PHASED.fullmatch(word):
        return f"{shown(word)} has the phase i, but the sign of a string must be + or -"
    if _INDEXED.fullmatch(word):
        return f"{shown(word)} numbers its qubits, but the first string has a letter for each"
    return f"{shown(word)} is no Pauli string, which has a sign and then only I X Y Z or _"


def _without_comments(text: str) -> str:
    return re.sub("(#|//).*", "", text)


def _words(text: str) -> list[tuple[str, int]]:
    """Each string with its line. A title is passed over, and spaced letters are joined."""
    found: list[tuple[str, int]] = []
    for number, line in enumerate(_without_comments(text).split("\n"), 1):
        if len(found) > 2 * MAX_SIDE:  # That is past the limit already.
            break
        line = _NAMES.sub(" ", line) if re.search("[:=>(]", line) else line
        line = re.sub(r"([+-])\s+", r"\1", line.replace("\u2212", "-").replace("\u2297", " "))
        if re.search("[0-9]", line):
            line = re.sub(r"_\{([0-9]+)\}", r"\1", line)
            line = _SPACED_FACTORS.sub(lambda found: "*".join(re.findall(_FACTOR, found[0])), line)
        words = re.findall(r"[^\s,;'\"\[\]{}()]+", line)
        if all(word.isupper() or not re.search("[^-+ixyz_]", word) for word in words):
            words = [w.upper() if re.fullmatch("[+-]?[ixyz_]+", w) else w for w in words]
        spaced = re.fullmatch(r"[+-]?[IXYZ_]( [IXYZ_])+", " ".join(words))
        if spaced and not re.search("['\"]", line):
            words = ["".join(words)]
        if found or not any(re.search("[a-hk-w]{2}", word) for word in words):
            found += [(word, number) for word in words]
    return found


def is_clifford_text(source: Source) -> bool:
    """Whether the file holds Pauli strings, or a tableau as Stim prints it."""
    return bool(_STIM_RULE.search(source.text)) or is_pauli_text(source)


def parse_clifford_text(source: Source) -> Clifford:
    """The operator. For bare strings, a note says in which order their qubits were taken."""
    is_grid = _STIM_RULE.search(source.text)
    strings = _from_stim_grid(source) if is_grid else _images(source)
    images = [Pauli.from_text(string.text) for string in strings]
    signs = sum(image.negative << row for row, image in enumerate(images))
    clifford = Clifford(tuple(image.bits for image in images), signs)
    try:
        clifford.require_symplectic()
    except InputError as error:
        order = "; list the images of all X, and then those of all Z" * (not is_grid)
        raise source.error(f"{error}{order}") from None
    return clifford


def _images(source: Source) -> list[PauliLine]:
    text = _without_comments(source.text)
    labels = [(match[1], int(match[2])) for match in _IMAGE.finditer(text)]
    halves = [bool(match[1]) for match in _HALF.finditer(text)]
    strings = parse_pauli_lines(source, is_operator=True)
    n, count = len(strings[0].text) - 1, len(strings)
    if count != 2 * n:
        other = {0: "a state, for `refsynth prepare`", -1: "a code, for `refsynth encode`"}
        use = other.get((count > n) - (count < n))
        raise source.error(
            f"an operator on {counted(n, 'qubit')} is {2 * n} Pauli strings, the images of each X"
            f" and then of each Z, but there are {count}"
            + (f"; as stabilizers they are {use}" if use else "")
        )
    if labels:
        if sorted(labels) != [(letter, qubit) for letter in "XZ" for qubit in range(n)]:
            raise source.error(f"the images must be those of X0 to X{n - 1} and Z0 to Z{n - 1}")
        return [string for _, string in sorted(zip(labels, strings, strict=True))]
    return strings[n:] + strings[:n] if halves == [False, True] else strings


def _from_stim_grid(source: Source) -> list[PauliLine]:
    """Stim prints each image as a column: its sign, and then a letter for each qubit."""
    lines = source.text.split("\n")
    top = next(index for index, line in enumerate(lines) if _STIM_RULE.match(line))
    n = lines[top].count("xz")
    rows = [(k, "".join(line.split())) for k, line in enumerate(lines[top + 1 :], top + 2)]
    rows = [(number, row) for number, row in rows if row[:1] not in ("", "#")]
    for index, (number, row) in enumerate(rows):
        if index > n or not re.fullmatch(rf"\|{'[IXYZ_]' if index else '[+-]'}{{{2 * n}}}", row):
            cause = f"Stim prints a row of signs and {counted(n, 'row')} of {2 * n} letters here"
            raise source.error(cause, number)
    if len(rows) <= n:
        raise source.error(f"Stim's tableau has {len(rows)} rows, but needs {n + 1}")
    columns = ["".join(column) for column in zip(*(row[1:] for _, row in rows), strict=True)]
    return [PauliLine(image.replace("_", "I"), top + 2) for image in columns[::2] + columns[1::2]]
