import csv
import os
import resource
import signal
import sys
from collections import namedtuple
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
from sage.all import GF, QQ, RDF, RR, ZZ, matrix, sage_eval

from sage_rank1 import CircleRep, Survey, survey

TEXTS = ["=1+1", "1/3", "007", "@x", "+1", "1e5", ' a\n"b",c;d ', "γ₀", "<r>x</r>", "http://a.example"]


def long_values():
    Q = CircleRep([-7, 5, 11]).invariants().quasi_polynomial()
    H = CircleRep([-1009, -2003, 1511, 2503]).hilbert_series()
    return {
        "array": np.arange(2000),
        "matrix": [matrix(25, 25, range(625))],
        "periodic": Q.coefficient(0),
        "H": H,
        "Q": Q,
    }


def read_csv(path):
    csv.field_size_limit(10**9)
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_csv_abridges_nothing_and_keeps_columns_apart(tmp_path):
    values = long_values() | {"error": 1, "weights": 2, 3: "a", "3": "b", "real": RR(1) / 3, "vast": 10**5000}
    survey([0], lambda n: values).to_csv(tmp_path / "s.csv")
    (row,) = read_csv(tmp_path / "s.csv")
    assert [row[name] for name in ("error", "result.error", "result.weights", "3", "result.3")] == [
        "",
        "1",
        "2",
        "a",
        "b",
    ]
    assert sage_eval(row["array"]) == list(range(2000)) and matrix(sage_eval(row["matrix"])[0]) == values["matrix"][0]
    waves = [sage_eval(wave) for wave in row["periodic"].split(" + ")]
    assert all(sum(w[d % len(w)] for w in waves) == values["periodic"](d) for d in range(40))
    assert RR(row["real"]) == values["real"] and ZZ(row["vast"]) == 10**5000 and row["periodic"] in row["Q"]


FORMULAS = [
    "=1+1",
    "-1+1",
    "+1",
    "@SUM(1)",
    " =1",
    "\t=1",
    "\r=1",
    "\n -A1",
    "\uff1d1",
    "-1e5+A1",
    "-3\n=1",
    "'=1",
    "'",
]


def test_csv_has_no_formula_in_labels_weights_headings_or_values(tmp_path):
    for text in FORMULAS:
        survey([text], lambda x: {x: x}).to_csv(tmp_path / "s.csv")
        assert read_csv(tmp_path / "s.csv") == [
            {"representation": f"'{text}", "weights": "", f"'{text}": f"'{text}", "error": ""}
        ]
    survey([CircleRep([-1, 2]), CircleRep([-1])], lambda V: 0).to_csv(tmp_path / "s.csv")
    assert [row["weights"] for row in read_csv(tmp_path / "s.csv")] == ["'-1 2", "-1"]


def test_csv_has_no_formula_in_errors(tmp_path):
    def fails(n):
        raise type("=1+1", (Exception,), {})("x")

    survey([0], fails).to_csv(tmp_path / "s.csv")
    assert read_csv(tmp_path / "s.csv")[0]["error"] == "'=1+1: x"


def test_csv_keeps_numbers_and_gives_each_text_back(tmp_path):
    numbers, marked = (
        [-3, ZZ(-3), -0.5, -1e-30, RDF(-2)],
        [QQ((-1, 3)), -QQ["t"].gen(), -CircleRep([0]).hilbert_series()],
    )
    values = [*numbers, *marked, *TEXTS, *FORMULAS]
    survey(range(len(values)), values.__getitem__).to_csv(tmp_path / "s.csv")
    cells = [row["result"] for row in read_csv(tmp_path / "s.csv")]
    assert cells[:8] == [*map(str, numbers), *(f"'{value}" for value in marked)]
    assert [cell.removeprefix("'") for cell in cells] == list(map(str, values))


@pytest.mark.parametrize("separator", ";\t")
def test_csv_quotes_what_another_separator_would_split(separator, tmp_path):
    survey([0], lambda n: f"a{separator}=1+1").to_csv(tmp_path / "s.csv")
    assert f',"a{separator}=1+1",' in (tmp_path / "s.csv").read_text()


def test_a_workbook_keeps_text_as_text(tmp_path):
    H = long_values()["H"]
    values = [*TEXTS, QQ((1, 3)), ZZ(10**15), ZZ(-12), H]
    survey(range(len(values)), lambda i: values[i]).to_xlsx(tmp_path / "s.xlsx")
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    cells = book["survey"]["C"][1:]
    assert [cell.value for cell in cells[:-1]] == [*TEXTS, "1/3", str(10**15), -12]
    assert [cell.data_type for cell in cells] == ["s"] * (len(TEXTS) + 2) + ["n", "s"]
    name, *pieces = (cell.value for cell in book["long values"][1])
    assert name == cells[-1].coordinate and "".join(pieces) == str(H)


def test_json_reads_back_exactly(tmp_path):
    values = [
        *TEXTS,
        None,
        True,
        ZZ(2) ** 53,
        QQ(2),
        QQ((1, 3)),
        Fraction(1, 3),
        0.1,
        float("inf"),
        GF(5)(2),
        RR(1) / 3,
    ]
    values += [
        (ZZ(1), [None]),
        {"type": "x", ZZ(1): {ZZ(2)}},
        matrix(GF(7), 25, 25, 2),
        *list(long_values().values())[1:],
    ]
    inputs = [*range(len(values)), CircleRep([1]), GF(5)(2), GF(7)(2)]
    results = survey(inputs, lambda i: values[i] if type(i) is int else 1 / 0)
    results.to_json(tmp_path / "s.json")
    back = Survey.from_json(tmp_path / "s.json")
    assert [(type(x), x) for x in back.values()] == [(type(x), x) for x in values] and back.errors() == results.errors()
    (tmp_path / "s.json").write_text("[]")
    with pytest.raises(ValueError, match="not written by to_json"):
        Survey.from_json(tmp_path / "s.json")


@pytest.mark.parametrize("method", ["to_csv", "to_xlsx", "to_json"])
def test_a_full_disk_leaves_the_last_export_whole(method, tmp_path):
    path, results = tmp_path / "export", survey(range(30), lambda n: os.urandom(5000).hex())
    path.write_text("a good export")
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50000, limits[1]))
    try:
        with pytest.raises(OSError, match="export"):
            getattr(results, method)(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert path.read_text() == "a good export" and os.listdir(tmp_path) == ["export"]


Job = namedtuple("Job", "weights")


class Graph:
    def weights(self, edge):
        return 1

    def __repr__(self):
        return "graph \udc80"


def test_an_input_with_weights_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, __name__, SimpleNamespace(Job=Job, Graph=Graph, __file__=__file__))
    inputs = [Job((1, -2)), Job("heavy"), Job(5), Graph(), CircleRep([1, -2])]
    survey(inputs, lambda x: 0).to_csv(tmp_path / "s.csv")
    rows = read_csv(tmp_path / "s.csv")
    assert [row["weights"] for row in rows] == ["1 -2", "heavy", "5", "", "1 -2"]
    assert rows[3]["representation"] == r"graph \udc80"


def test_lone_surrogates(tmp_path):
    lone, halves = "a\udc80", "\ud83d" + "\ude00"
    value = {lone: halves, r"a\udc80": "é😀"}
    for _ in range(2):
        results = survey([lone, halves], lambda text: value, tmp_path / "s", name=lone)
    results.to_json(tmp_path / "s.json")
    assert Survey.from_json(tmp_path / "s.json") == Survey(tmp_path / "s") == {lone: value, halves: value}
    expected = {"representation": r"a\udc80", r"a\udc80": r"\ud83d\ude00", r"result.a\udc80": "é😀"}
    results.to_csv(tmp_path / "s.csv")
    assert read_csv(tmp_path / "s.csv")[0] == expected | {"weights": "", "error": ""}
    results.to_xlsx(tmp_path / "s.xlsx")
    heading, line, _ = openpyxl.load_workbook(tmp_path / "s.xlsx")["survey"].values
    assert dict(zip(heading, line)) == expected | {"weights": None, "error": None}


def test_a_workbook_counts_as_excel_does(tmp_path):
    fitting, long = "😀" * 16383 + "a", ["😀" * 16384, "a" + "😀" * 40000]
    numbers = [np.int64(5), np.uint8(0), np.array(-7), 1 - 10**15]
    values = [fitting, *long, *numbers, np.int64(10**15), True, np.True_, "5"]
    survey(range(len(values)), values.__getitem__).to_xlsx(tmp_path / "s.xlsx")
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    cells = [cell.value for cell in book["survey"]["C"][1:]]
    assert cells[0] == fitting and cells[3:] == [5, 0, -7, 1 - 10**15, str(10**15), "True", "True", "5"]
    lines = [[piece for piece in line[1:] if piece] for line in book["long values"].values]
    assert ["".join(line) for line in lines] == long
    assert max(len(piece.encode("utf-16-le")) for line in lines for piece in line) == 2 * 32767
