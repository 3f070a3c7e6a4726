"""Trimming a proof that already has its hints."""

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
