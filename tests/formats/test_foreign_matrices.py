"""Matrices as other systems write them. None here is symmetric, so a transposition would show."""

import gzip
import io
import pickle
import zipfile

import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from refsynth import BitMatrix, InputError, random_invertible
from refsynth.formats.source import Source
from refsynth.formats.table_file import parse_table
from refsynth.formats.target_file import parse_target


def source(content):
    return Source("m", content if isinstance(content, bytes) else content.encode())


def saved(save, *arguments, **keywords):
    save(stream := io.BytesIO(), *arguments, **keywords)
    return stream.getvalue()


def alist(matrix, padded):
    halves = [[[k + 1 for k, bit in enumerate(line) if bit] for line in table.to_lists()]
              for table in (matrix.transpose(), matrix)]  # fmt: skip
    most = [max(map(len, half)) for half in halves]
    lines = [list(map(len, halves)), most, *(list(map(len, half)) for half in halves)]
    for half, size in zip(halves, most, strict=True):
        lines += [line + [0] * (size - len(line)) * padded for line in half]
    return "\n".join(" ".join(map(str, line)) for line in lines)


def forms(matrix):
    (m, n), lists, array = matrix.shape, matrix.to_lists(), matrix.to_numpy()

    def rows(between, shape="{0}", joint="\n", bits="01"):
        cells = (between.join(bits[bit] for bit in row) for row in lists)
        return joint.join(shape.format(row, i, i + 1) for i, row in enumerate(cells))

    def names(shape, between):
        return between.join(shape.format(j, j + 1) for j in range(n))

    braces, flat = rows(", ", "{{{0}}}", ",\n"), rows(", ", joint=", ")
    by_columns = ", ".join(map(str, array.T.ravel()))
    yield "Mathematica", f"(* {{1, 1}} *)\nm = {{{braces}}};"
    yield "Mathematica", f"Out[1]//MatrixForm= {{{braces}}} // MatrixForm"
    yield "Mathematica", f"Partition[{{{flat}}}, {n}]" if m == n else f"{{{braces}}}"
    yield "Magma", f"M := Matrix(GF(2), {m}, {n}, [{flat.replace(' ', chr(10), 1)}]);"
    yield "Magma", f"F := GF(2);\nM := Matrix(F, {lists});"
    yield (
        "Magma",
        f"GL({n}, GF(2)) ! [{flat}];" if m == n else f"KMatrixSpace(GF(2),{m},{n})![{flat}]",
    )
    yield "Sage", rows(" ", "[{0}]")
    yield "Sage", f"sage: matrix(GF(2), {m}, {n}, [{flat}])"
    yield "Sage", f"matrix(GF(2), [{rows(', ', '({0})', ', ')}])"
    yield "Sage", rows("|", "[{0}]", "\n[-+-]\n")
    yield "GAP", "M := [ " + rows(", ", "[ {0} ]", ",\n  ", ["0*Z(2)", "Z(2)^0"]) + " ];;"
    yield "GAP", f"gap> M := {lists} * Z(2);"
    yield "GAP", rows(" ", " {0}", bits=".1")
    yield "PARI", "[" + rows(", ", joint="; ", bits=["Mod(0, 2)", "Mod(1, 2)"]) + "]"
    yield (
        "LaTeX",
        "\\[ M_{10} = \\begin{pmatrix}\n" + rows(" & ", joint=" \\\\\n") + "\n\\end{pmatrix} \\]",
    )
    yield "LaTeX", sympy.latex(sympy.Matrix(lists))
    yield (
        "LaTeX",
        "\\left(\\begin{array}{r|r}"
        + rows("&", "{0}\\\\[2pt] \\hline", "", ["\\cdot", "\\mathbf{1}"])
        + "\\end{array}\\right)",
    )
    yield (
        "LaTeX",
        "\\begin{tabular}{lr}\n\\toprule\n & "
        + names("{0}", " & ")
        + " \\\\\n\\midrule\n"
        + rows(" & ", "{1} & {0} \\\\")
        + "\n\\bottomrule\n\\end{tabular}",
    )
    yield (
        "C",
        f"#include <stdint.h>\n/* y = Mx\n 1 0 */\nconst uint8_t M[{m}][{n}] = {{\n{braces},\n}};",
    )
    yield "C", f"int M[{m}][{n}] = {{{flat}}};"
    yield "C", "bool m[N][N] = {" + rows(",", "{{{0}}}", ",", ["false", "true"]) + "};"
    yield "C", "int m[][N] = {" + rows(",", "{{{0}}}", ",", ["0u", "1u"]) + "};"
    yield "R", '"",' + names('"V{1}"', ",") + "\n" + rows(",", '"{2}",{0}')
    yield "R", names('"V{1}"', " ") + "\n" + rows(" ", '"{2}" {0}')
    yield "R", "     " + names("[,{1}]", " ") + "\n" + rows("    ", "[{2},]    {0}")
    yield "R", f"m <- matrix(c({by_columns}), nrow = {m})"
    yield "R", f"matrix(c({flat}), ncol={n}, byrow=TRUE)"
    yield "R", f"structure(c({by_columns.replace(',', 'L,')}L), dim = c({m}L, {n}L))"
    yield "R", f"rbind({rows(', ', 'c({0})', ', ')})"
    yield "Julia", f"{m}\u00d7{n} Matrix{{Int64}}:\n" + rows("  ", " {0}")
    yield "MATLAB", f"reshape([{by_columns}], {m}, {n})"
    yield "MATLAB", "M =\n\n" + rows("     ", "     {0}")
    yield "numpy", f"np.array([{flat}]).reshape({m}, {n})"
    yield "numpy", f"M_inverse = GF({lists}, order=2)"
    yield "numpy", saved(np.savez_compressed, array)
    yield "sympy", sympy.pretty(sympy.Matrix(lists), use_unicode=True, wrap_line=False)
    yield "sympy", repr(sympy.Matrix(lists))
    yield "pandas", "," + names("x{0}", ",") + "\n" + rows(",", "y{1},{0}")
    yield "pandas", "," + names("q1{0}", ",") + "\n" + rows(",", "{1},{0}")
    yield (
        "pandas",
        "   "
        + names("{0}", "  ")
        + "\n"
        + rows("  ", "{1}  {0}")
        + f"\n\n[{m} rows x {n} columns]",
    )
    yield "pandas", f'{{"columns": {list(range(n))}, "index": {list(range(m))}, "data": {lists}}}'
    yield (
        "Markdown",
        "| " + names("in{0}", " | ") + " |\n|" + ":--|" * n + "\n" + rows(" | ", "| {0} |"),
    )
    yield "pandas", "row," + names("{0}", ",") + "\n" + rows(",", "{1},{0}")
    yield "titles", "Matrix [1], sparse (random) inverse (of M)\n" + rows(" ")
    yield "labels", rows(" ", "row {1}: {0}")
    yield "header", f"{m} {n}\n" + rows(" ")
    yield "Matrix Market", saved(scipy.io.mmwrite, array.astype(int))
    yield "Matrix Market", saved(scipy.io.mmwrite, scipy.sparse.coo_array(array.astype(float)))
    yield "Matrix Market", saved(scipy.io.mmwrite, scipy.sparse.coo_array(array), field="pattern")
    yield "alist", alist(matrix, padded=True)
    yield "alist", alist(matrix, padded=False)
    if m == n:
        highest = [int(text, 2) for text in matrix.to_strings()]
        yield "hex", "# column_0: highest\n" + "\n".join(map(hex, highest))
        yield (
            "hex",
            "// column_0: lowest\nuint32_t m[] = {"
            + ",\n".join(f"0x{r:08X}u" for r in matrix.rows)
            + "};",
        )
        yield "integers", f"# column_0: lowest\n{list(matrix.rows)}"


SQUARE = [BitMatrix.from_rows(["10", "11"]), *(random_invertible(n, 2) for n in (3, 4, 10, 11))]
OBLONG = [BitMatrix.from_rows(rows) for rows in (["1010101", "0110011", "0001111"], ["110", "011"])]


@pytest.mark.parametrize("matrix", SQUARE + OBLONG, ids=lambda matrix: str(matrix.shape))
def test_every_system_gives_the_same_matrix(matrix):
    assert matrix != matrix.transpose()
    wrong = []
    for system, content in forms(matrix):
        try:
            assert parse_table(source(content)).matrix == matrix
            assert matrix in OBLONG or parse_target(source(content)).target == matrix
        except (InputError, AssertionError) as error:
            wrong.append((system, content[:120], str(error)[:150]))
    assert not wrong, "\n".join(map(str, wrong))


def test_each_row_has_its_line():
    for text in (
        "# c\n110\n\n011",
        "{\n{1,1,0},\n\n{0,1,1}}",
        "\\begin{matrix}\n1&1&0\\\\\n\n0&1&1\\end{matrix}",
    ):
        assert parse_table(source(text)) == ((3, 6), 3, (2, 4))


def test_a_symmetric_matrix_market_file_holds_one_half():
    array = np.array([[1, 1, 0], [1, 0, 1], [0, 1, 0]])
    for held in (array, scipy.sparse.coo_array(array)):
        content = saved(scipy.io.mmwrite, held, symmetry="symmetric")
        assert parse_table(source(content)).matrix.to_lists() == array.tolist()


def workbook(stream):
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr("xl/workbook.xml", "")


MARKET = "%%MatrixMarket matrix coordinate integer general\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0xc\n0x5\n0xa\n0x1", "line 1: .* hexadecimal.* order of bits is ambiguous: add the line"),
        ("0x1\n0x3", "hexadecimal"),
        ("c\n5\na\n1", "look hexadecimal"),
        ("0c\n05\n0a\n01", "look hexadecimal"),
        ("uint8_t m[4] = {0x0c, 0x05,\n0x0a, 0x01};", "hexadecimal"),
        ("0b10\n0b11", "binary.* ambiguous"),
        ("[12, 5, 10, 1]", "decimal.* ambiguous"),
        ("12\n5\n10\n1", "decimal.* ambiguous"),
        ("# column_0: left\n0x1", "line 1: column_0 is highest or lowest"),
        ("np.array([[1, 0], [1, 1]]).T", "expression with '.T'"),
        ("np.array([[1, 0], [1, 1]], dtype=int).transpose()", "nothing is evaluated"),
        ("[1 0; 1 1]'", "nothing is evaluated"),
        ("Transpose[{{1, 0}, {1, 1}}]", "expression with 'Transpose'"),
        ("{{1, 0}, {1, 1}} // Inverse", "nothing is evaluated"),
        ("cbind(c(1, 0), c(1, 1))", "expression with 'cbind'"),
        ("column_matrix(GF(2), [[1, 0], [1, 1]])", "nothing is evaluated"),
        ("Matrix(GF(2), 2, 2, [1, 0, 1, 1])^-1;", "nothing is evaluated"),
        ("\\begin{bmatrix}1&0\\\\1&1\\end{bmatrix}^T", "nothing is evaluated"),
        ("\\begin{bmatrix}1&0\\\\1&x\\end{bmatrix}", "row 1, column 1 is 'x'"),
        ("\\begin{bmatrix}1&\\cdots\\\\1&1\\end{bmatrix}", "cut entries out"),
        ("   0  1  ...  9\n0  1  0  ...  0", "cut entries out"),
        ("Matrix(GF(2), 2, 2, [1, 0, 1])", "3 entries, and the shape 2 by 2"),
        ("[1, 0, 1, 1]", "flat list"),
        ("{{1, 0},\n {1, 2}}", "line 2: row 1, column 1 is '2'"),
        ("{{1, 0}, 1, 1}", "outside the brackets"),
        ("A = {{1, 0}, {1, 1}}\nB = {{1, 0}, {0, 1}}", "line 2: .* one matrix"),
        ("SparseArray[{{1, 1} -> 1, {2, 2} -> 1}]", "sparse matrix"),
        (str(scipy.sparse.eye_array(2, dtype=int).tocsr()), "sparse matrix"),
        ("{0: {0: 1, 1: 1}, 1: {0: 0, 1: 1}}", "dictionary of dictionaries"),
        ("<table><tr><td>1</td></tr></table>", "HTML"),
        ("  [,1]\n[1,] 1\n[2,] 1\n  [,2]\n[1,] 0\n[2,] 1", "several parts"),
        ('{"0": {"0": 1, "1": 1}, "1": {"0": 0, "1": 1}}', "as pandas writes them"),
        (MARKET + "2 2 2\n1 1 1", "line 2: this line announces 2 entries, but 1 follow"),
        (MARKET + "2 2 1\n0 1 1", "line 3: .* counts from 1"),
        (MARKET + "2 2 2\n1 1 1\n1 1 1", "line 4: this entry is given twice"),
        (MARKET + "2 2 1\n1 1 2", "line 3: the entry is '2'"),
        (MARKET + "99999 99999 0", "limit"),
        (MARKET.replace("integer", "complex"), "banner"),
        ("2 2\n1 1\n1 1\n1 1\n1\n2\n2\n1", "line 7: the list of row 1 does not agree"),
        ("2 2\n1 1\n1 1\n1 1\n1\n3\n1\n2", "line 6: column 2 lists 3"),
        ("2 2\n1 1\n1 1\n1 1\n1\n2\n1", "ends before the list of row 2"),
        (saved(workbook), "spreadsheet: save the sheet as CSV"),
        (saved(scipy.io.savemat, {"m": np.eye(2)}), "MATLAB .* writematrix"),
        (saved(scipy.sparse.save_npz, scipy.sparse.eye_array(2).todia()), "tocsr"),
        (saved(np.savez, a=np.eye(2), b=np.eye(2)), r"holds \['a', 'b'\]"),
        (saved(np.savez, np.eye(2))[:-30], "damaged"),
        (gzip.compress(b"10\n11", mtime=0), "compressed file: unpack it"),
        (pickle.dumps([[1]]), "pickle, which is never loaded"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "bytes",
)
def test_what_is_not_read_is_named_with_the_way_out(content, message):
    with pytest.raises(InputError, match=message):
        parse_target(source(content))


@settings(max_examples=400)
@given(st.sampled_from([content for _, content in forms(SQUARE[1])]), st.data())
@pytest.mark.filterwarnings("ignore::refsynth.errors.InputWarning")
def test_a_damaged_file_never_crashes(form, data):
    content = bytearray(source(form).data)
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content)))
        new = data.draw(st.sampled_from([*"012 ,;[]{}()&\\'\"\n-.x_", ""]))
        content[at : at + data.draw(st.integers(0, 3))] = new.encode()
    damaged = source(bytes(content))
    try:
        target = parse_target(damaged).target
    except InputError as error:
        assert str(error).startswith(damaged.name)
    else:
        assert target.num_qubits <= 4
