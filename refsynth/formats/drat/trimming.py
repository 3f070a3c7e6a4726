"""Trimming and renumbering a proof that already has its hints."""

from collections.abc import Iterable


def trimmed(given: int, lines: Iterable[str]) -> str:
    """The LRAT text of the lemmas that the first contradiction rests on, by propagation alone.

    The formula has `given` clauses. Each clause is deleted right after its last use.
    """
    lemmas = []
    for line in lines:
        name, kind, *_ = [*line.split(None, 2), "d", "d"]
        if kind != "d":
            lemmas.append((name, line))
        if kind == "0":
            break
    backwards: list[str] = []
    used = {name for name, _ in lemmas[-1:]}
    while lemmas:
        name, line = lemmas.pop()
        if name in used:
            spent = set(line.partition(" 0 ")[2].split()[:-1]) - used
            if spent and backwards:
                backwards.append(" ".join([name, "d", *sorted(spent), "0"]))
            used |= spent
            backwards.append(line.rstrip())
    if idle := [name for name in map(str, range(1, given + 1)) if name not in used]:
        backwards.append(" ".join([str(given), "d", *idle, "0"]))
    return "\n".join(reversed(backwards))


def renumbered(given: int, proof: str) -> str:
    """A trimmed proof with no gap in the numbers of its lemmas, as some checkers need it."""
    names = {name: name for name in map(str, range(given + 1))}
    lines, last = proof.split("\n"), given
    for index, line in enumerate(lines):
        name, *words = line.split()
        start = 1 if words[0] == "d" else words.index("0")
        last += words[0] != "d"
        names.setdefault(name, str(last))
        hints = [names.get(word) or "-" + names[word[1:]] for word in words[start:]]
        lines[index] = " ".join([str(last), *words[:start], *hints])
    return "\n".join(lines)
