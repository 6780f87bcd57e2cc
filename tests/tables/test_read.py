"""One small table, as many programs and people save it."""

import datetime
import gzip
import re

import pytest

from workbench.errors import InputError
from workbench.tables import options, read_table

EXPECTED = {"GA": [1200.5, 1310.25, 1250], "PSO": [1400.75, 1390.5, 1512.5]}
ROWS = "1200.5,1400.75\n1310.25,1390.5\n1250,1512.5\n"
RUNS = "1,1200.5,1400.75\n2,1310.25,1390.5\n3,1250,1512.5\n"
PLAIN, NUMBERED = "GA,PSO\n" + ROWS, "run,GA,PSO\n" + RUNS
GERMAN = NUMBERED.replace(",", ";").replace(".", ",")
CELLS = [["run", "GA", "PSO"], [1, 1200.5, 1400.75], [2, 1310.25, 1390.5], [3, 1250, 1512.5]]

SAME = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "Excel's Unicode text": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-be"),
    "old Mac lines": PLAIN.replace("\n", "\r"),
    "German Excel": GERMAN,
    "German with a title": "Ergebnisse, Stand Mai;;\n;;\n" + GERMAN + "Mittelwert;1253,6;1434,6\n",
    "French": "GA;PSO\n1\u202f200,5 €;1 400,75 €\n1\u00a0310,25 €;1 390,5 €\n1 250 €;1 512,5 €\n",
    "thousands points": "GA;PSO\n1.200,5;1.400,75\n1.310,25;1.390,5\n1.250;1.512,5\n",
    "Swiss": "GA;PSO\n1'200.5;1’400.75\n1'310.25;1'390.5\n1'250;1'512.5\n",
    "dollars": 'GA,PSO\n"$1,200.50","$1,400.75"\n"$1,310.25",$1390.5\n"$1,250",$1512.5\n',
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', PLAIN),
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "exponents": "GA,PSO\n1.2005e3,1.40075D+03\n1.31025E+003,1.3905×10^3\n125e1,+1512.5\n",
    "NumPy's repr": re.sub(r"([\d.]+)", r"np.float64(\1)", PLAIN),
    "units in cells": re.sub(r"([\d.]+)", r"\1 kg", PLAIN),
    "sep line": "sep=;\n" + GERMAN,
    "spaces around cells": NUMBERED.replace(",", " , ").replace("GA", '"GA"'),
    "trailing delimiters": NUMBERED.replace("\n", ",\n") + ",,,\n",
    "open-ended rows": "GA;PSO\n" + ROWS.replace(",", ";").replace("\n", ";\n"),
    "offset": ",,,\n" + "".join(f",{line}\n" for line in NUMBERED.splitlines()),
    "spacer column": PLAIN.replace(",", ",,"),
    "empty rows": NUMBERED.replace("\n", "\n\n"),
    "pandas index": ",GA,PSO\n0,1200.5,1400.75\n1,1310.25,1390.5\n2,1250,1512.5\n",
    "pandas index saved twice": "Unnamed: 0,GA,PSO\n" + RUNS,
    "pandas pivot": "algorithm,GA,PSO\nrun,,\n" + RUNS,
    "R write.csv": '"","GA","PSO"\n' + re.sub(r"(?m)^(\d)", r'"\1"', RUNS),
    "R write.table": '"GA" "PSO"\n' + re.sub(r"(?m)^(\d)", r'"\1"', RUNS).replace(",", " "),
    "R write.table with tabs": "GA\tPSO\n" + RUNS.replace(",", "\t"),
    "numpy.savetxt": "# GA PSO\n" + ROWS.replace(",", " "),
    "numpy.savetxt with commas": "# made by a script\n# GA,PSO\n" + ROWS,
    "MATLAB's disp": "    GA      PSO\n  ______  ______\n\n" + ROWS.replace(",", "   "),
    "Minitab's worksheet": "C1\tC2\tC3\n" + NUMBERED.replace(",", "\t"),
    "padding tabs": "run\tGA\t\tPSO\n1\t1200.5\t\t1400.75\n2\t1310.25\t1390.5\n3\t1250\t\t1512.5",
    "Markdown": "```\n| GA | PSO |\n|---|--:|\n"
    + "".join(f"| {line.replace(',', ' | ')} |\n" for line in ROWS.splitlines())
    + "```\n",
    "export details": "Exported,2024-05-01\nSeed,42\nRuns,3\n\n" + PLAIN,
    "details with no gap": "Author,Kim\nSeed,42\n" + PLAIN,
    "units row": "run,GA,PSO\n-,[$],[$]\n" + RUNS,
    "bare units row": "GA,PSO\nUSD,USD\n" + ROWS,
    "group row": ",Algorithms,\n" + NUMBERED,
    "merged header cell": "Run,Algorithm,\n,GA,PSO\n" + RUNS,
    "summary rows": NUMBERED + "\nMEAN,1253.6,1434.6\nStd. Dev.,55,67\nBest,1200.5,1390.5\n",
    "summary in any language": NUMBERED + "Ortalama,1253.6,1434.6\n",
    "summary labels beside the table": "GA,PSO,\n" + ROWS + "1253.6,1434.6,Mean\n55,67,SD\n",
    "summary labels before the table": ",GA,PSO\n"
    + "".join(f",{line}\n" for line in ROWS.splitlines())
    + "Mean,1253.6,1434.6\n",
    "summary without a label": PLAIN + "\n1253.58,1434.58\n55,67\n",
    "summary without a run number": NUMBERED + ",1253.58,1434.58\n",
    "summary beside the table": "GA,PSO,,,GA,PSO\n1200.5,1400.75,,Mean,1253.6,1434.6\n"
    "1310.25,1390.5,,SD,55,67\n1250,1512.5\n",
    "best column": "GA,PSO,Best\n1200.5,1400.75,1200.5\n1310.25,1390.5,1310.25\n1250,1512.5,1250",
    "footnote": NUMBERED + "\nSource: our own runs, 2024\n",
    "another kind of table below": NUMBERED + "\nSource,SS,df,F\nBetween,49141,1,12.9\n",
    "comment amid rows": NUMBERED.replace("2,1310", "# restarted\n2,1310"),
    "files joined": NUMBERED.replace("3,1250", "run,GA,PSO\n3,1250"),
    "named runs": "Name,GA,PSO\n" + re.sub(r"(?m)^(\d)", r"Run \1", RUNS) + "Mean,1253.6,1434.6\n",
    "seed, notes": "Seed,GA,PSO,Notes\n77,1200.5,1400.75,\n12,1310.25,1390.5,slow\n5,1250,1512.5,",
    "index of unknown name": "Deneme,GA,PSO\n" + RUNS,
    "workbook": {"runs": CELLS},
    "workbook with notes": {"about": [["Made in", 2024]], "runs": [["Title"], [], *CELLS]},
    "workbook with numbers as text": {"runs": [line.split(";") for line in GERMAN.splitlines()]},
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_table_in_every_form(costs, form):
    assert costs(SAME[form]) == EXPECTED


def test_the_reading_says_what_was_left_out(costs):
    costs(SAME["German with a title"])
    for part in ("semicolon", "decimal commas", "above line 3", "Mittelwert (line 7)", "'run'"):
        assert part in costs.said


@pytest.mark.parametrize(
    ("content", "flag", "choices"),
    [
        ('A,B\n"1,234","2,345"\n', "decimal", {".": [1234], ",": [1.234]}),
        ("A;B\n1.234;2.345\n", "decimal", {".": [1.234], ",": [1234]}),
        ("A\tB\n1.234\t2.345\n987\t654\n", "decimal", {".": [1.234, 987], ",": [1234, 987]}),
        ("1,5\n2,25\n7,5\n", "decimal", {".": [1, 2, 7], ",": [1.5, 2.25, 7.5]}),
        ("50,100\n" + ROWS, "header", {1: EXPECTED["GA"], 0: [50, *EXPECTED["GA"]]}),
        (f"F1\n{PLAIN}\nF2\nGA,SA\n7,8\n9,9\n", "header", {2: EXPECTED["GA"], 8: [7, 9]}),
    ],
)
def test_two_readings_stop_and_the_flag_settles_it(costs, content, flag, choices):
    with pytest.raises(InputError, match=f"--{flag}"):
        costs(content)
    for choice, first_column in choices.items():
        assert next(iter(costs(content, options={flag: choice}).values())) == first_column


def test_three_decimals_are_read_by_the_rest_of_the_file(costs):
    assert costs("A;B\n1.234;0.5\n")["A"] == [1.234]
    assert costs("A;B\n1.234;0,5\n")["A"] == [1234]
    assert costs("A,B\n1.234,2.345\n")["A"] == [1.234]
    assert costs("A;B\n1,234;2,345\n")["A"] == [1.234]


def test_signs(costs):
    assert costs("A,B\n−1.5,1\n(2.5),2.5\n-$3.5,4\n$-4.5,3\n")["A"] == [-1.5, -2.5, -3.5, -4.5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "nothing in it"),
        ("GA,PSO\n", "no rows of numbers"),
        (PLAIN.replace("1250", "ca. 1250"), r"line 4, column 'GA': 'ca. 1250' is not a number"),
        (PLAIN.replace("1250", "1_250"), "line 4.*not a number"),
        (PLAIN.replace("1250", "1,250"), "line 4: 3 cells under a header of 2"),
        ("GA,PSO\n" + ROWS.replace(".", ","), "cells under a header of 2"),
        (PLAIN.replace("1250", '"12,5"'), "line 4.*decimal point"),
        (PLAIN.replace("1310.25", '"1310.25'), "line 3: a quotation mark"),
        (PLAIN.replace("1250,", "").replace(",", " "), "line 4: 1 cells? where 2"),
        ("A,B\n1 s,2 s\n900 ms,3 s\n", "mixed units"),
        ("A,B\n1 s,200 ms\n2 s,300 ms\n", "different units"),
        (NUMBERED + "Second instance,,\n" + RUNS, "line 5: 'Second instance' stands alone"),
        ("GA,GA\n" + ROWS, "several columns are called 'GA'"),
        (gzip.compress(PLAIN.encode(), mtime=0), "not a text file"),
        (b"PK\x03\x04 broken", "not readable as a workbook"),
        ("<html><table><tr><td>1</td></tr></table>", "HTML"),
        ({"a": CELLS, "b": CELLS}, "--sheet"),
        ({"a": [*CELLS, [4, datetime.date(2024, 5, 1), 3]]}, "line 5.*2024-05-01"),
    ],
)
def test_refusals_name_the_file_the_place_and_the_cause(costs, content, message):
    with pytest.raises(InputError, match=f"(?s)table.*{message}"):
        costs(content)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Größe", "cp1252"), ("Генетический алгоритм", "cp1251"), ("遺伝的アルゴリズム", "cp932")],
)
def test_legacy_code_pages(costs, name, encoding):
    assert list(costs(PLAIN.replace("GA", name).encode(encoding))) == [name, "PSO"]
    assert "--encoding" in costs.said


def test_an_unclear_code_page_is_asked_for(costs):
    content = PLAIN.replace("GA", "改进").encode("gbk")
    with pytest.raises(InputError, match=r"line 1.*--encoding"):
        costs(content)
    assert list(costs(content, options={"encoding": "gbk"})) == ["改进", "PSO"]


def test_one_legacy_byte_does_not_spoil_utf8(costs):
    assert list(costs("Größe,caf".encode() + b"\xe9\n1.5,2.5\n")) == ["Größe", "café"]


def test_a_preamble_with_numbers_and_commas_as_in_nist_files(costs):
    preamble = "Reference:  Kim, Lee\n\nData:   1 Factor\n    2 Treatments\n    6 Observations\n\n"
    preamble += "Model:   3 Parameters (mu,tau_1, ... , tau_2)\n\nBetween Gauge  1 5.1E-02\n\n"
    rows = "".join(f"    {1 + at // 3}     1000000000000.{at}\n" for at in range(6))
    found = costs(f"{preamble}Data:  Gauge   Resistance\n{rows}")
    assert found["2"] == [1000000000000.3, 1000000000000.4, 1000000000000.5]


@pytest.mark.parametrize(("limit", "value"), [("ROWS", 2), ("COLUMNS", 2), ("CELLS", 11)])
def test_limits(save, monkeypatch, limit, value):
    monkeypatch.setattr(options, f"MAX_{limit}", value)
    with pytest.raises(InputError, match=f"limit of {value} {limit.lower()}"):
        read_table(save(NUMBERED))


def test_a_far_cell_is_refused_before_the_workbook_is_loaded(save):
    with pytest.raises(InputError, match="limit"):
        read_table(save({"runs": [*CELLS, *[[]] * 9000, {9000: 1}]}))
