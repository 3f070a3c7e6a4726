import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refsynth import BitMatrix, InputError, random_invertible
from refsynth.formats.source import Source
from refsynth.formats.target_file import format_target, parse_target


def read(content):
    data = content if isinstance(content, bytes) else content.encode()
    return parse_target(Source("m", data)).target


def saved(save, array, **keywords):
    stream = io.BytesIO()
    save(stream, array, **keywords)
    return stream.getvalue()


def forms(matrix):
    n, lists, array = matrix.num_qubits, matrix.to_lists(), matrix.to_numpy()
    for separator in ("", " ", "  ", "\t", ",", ", ", ";"):
        body = "\n".join(separator.join(row) for row in matrix.to_strings())
        yield from (body, f"\n\n{body}\n\n", f"1\n{n} {n}\n{body}", f"# 10 11\n{body} // end")
        yield from (f"My matrix, version 2\n{body}", body.replace("\n", "\r\n\r\n"))
        yield from (body.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"))
        yield f"Matrice générée\n{body}".encode("cp1252")
        yield from (f"{n} {n}\n{body}", f"{n}\n{body}") if n > 1 else ()
    yield from (str(lists), f"M = {lists}  # pasted", str(matrix.to_strings()), repr(matrix))
    yield from (str(array), repr(array), repr(array.astype(float)), repr(array.astype(bool)))
    yield from (
        f"np.array({lists}, dtype=int)",
        f'{{"matrix": {lists}}}',
        "/".join(matrix.to_strings()),
    )
    yield "[" + "; ".join(" ".join(row) for row in matrix.to_strings()) + "]"
    yield from (saved(np.savetxt, array), saved(np.savetxt, array, delimiter=",", fmt="%d"))
    yield from (saved(np.save, np.asfortranarray(array, t)) for t in (bool, ">i4", float))
    yield from (format_target(matrix, suffix) for suffix in ("", ".json", ".npy"))
    if n > 1:
        labelled = [f"{i}," + ",".join(row) for i, row in enumerate(matrix.to_strings())]
        yield "\n".join(["," + ",".join(map(str, range(n))), *labelled])


@pytest.mark.parametrize("n", [1, 2, 3, 10, 11, 30])
@pytest.mark.parametrize("seed", range(3))
def test_every_form_gives_the_same_matrix(n, seed):
    matrix = random_invertible(n, seed)
    for form in forms(matrix):
        assert read(form) == matrix, form


def test_the_empty_matrix():
    empty = BitMatrix.identity(0)
    assert read("[]") == read(format_target(empty)) == empty


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "m: there is no row"),
        ("110\n011\n101", "m: the matrix is singular: its rank is 2"),
        ("# c\n1 0 0\n0 1\n0 0 1", "m, line 3: row 1 has 2 entries, but the matrix has 3 columns"),
        ("10\n010\n001", "line 1: row 0 has 2 entries"),
        ("1\n010\n001", "line 1: row 0 has 1 entry"),
        ("1 2\n0 1", "line 1: row 0, column 1 is '2'"),
        ("1 x 0\n0 1 0\n0 0 1", "line 1: row 0, column 1 is 'x'"),
        ("x 0 0\n0 1 0\n0 0 1", "line 1: row 0, column 0 is 'x'"),
        ("#REF!,0\n0,1", "line 1: row 0, column 0 is '#REF!'"),
        ("1,,0\n0,1,0\n0,0,1", "column 1 is empty"),
        ("1 0\n0 10", "line 2: row 1, column 1 is '10'"),
        ("10\n01\nthe end", "line 3"),
        ("100\n010", "not square: it has 2 rows and 3 columns"),
        ("2\n2 2\n1 0\n0 1\n2 2\n1 0\n1 1", "counts 2 matrices"),
        ("1\n3 3\n1 0 0\n0 1 0", "line 2: this line declares 3 rows, but 2 follow"),
        ("1\n99999 99999\n1 0", "limit is 16,384"),
        ("[[1, 2], [0, 1]]", "row 0, column 1 is 2"),
        ("[[1 0 ... 0]\n [0 1 ... 0]]", "cut entries out"),
        ("[[1, 0], [0, 1]", "brackets"),
        ("[[1, 0], [0, 1]]\n[[1, 0], [1, 1]]", "one matrix"),
        ('{"matrix": ["1"], "matrix": ["1"]}', "given twice"),
        ('{"matrix": ["1"], "version": 2}', "up to version 1"),
        ('{"matrix": [', "line 1: not valid JSON"),
        ("[" * 100_000, "m"),
        (b"\x89PNG\0\0\0\r", "binary"),
        (saved(np.save, np.array([[1]], object)), "pickled"),
        (saved(np.save, np.eye(2))[:-1], "needs 32 bytes"),
        (saved(np.save, np.eye(2) * 3), "row 0, column 0 is 3.0"),
        (saved(np.save, np.eye(2)).replace(b"(2, 2), }      ", b"(99999, 99999)}"), "limit"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_files_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@settings(max_examples=400)
@given(st.sampled_from(list(forms(random_invertible(3, 1)))), st.data())
def test_a_damaged_file_never_crashes(form, data):
    content = bytearray(form if isinstance(form, bytes) else form.encode())
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content)))
        content[at : at + data.draw(st.integers(0, 3))] = data.draw(
            st.sampled_from([bytes([b]) for b in b"012 ,;[]{}'\"\n\t-.e\0\xff"] + [b""])
        )
    try:
        target = parse_target(Source("damaged", bytes(content))).target
    except InputError as error:
        assert str(error).startswith("damaged")
    else:
        assert target.num_qubits <= 4
