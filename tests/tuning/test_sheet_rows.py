"""Which lines of a sheet are one row of the array, and the order of its levels."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from workbench.errors import InputError
from workbench.tuning import Design, analyse_sheet

SHEETS = Path(__file__).parent / "sheets"
RELEASED = Path(__file__).parent.parent / "released/format-1/output"
LONG = pd.read_csv(SHEETS / "dummy_levels_long.csv")
SHUFFLED = pd.read_csv(SHEETS / "shuffled_rows.csv")
BY_REPLICATE = pd.concat([LONG[::2], LONG[1::2]])
LONG_FORMS = {
    "as written": LONG,
    "shuffled": LONG.sample(frac=1, random_state=1),
    "another header": LONG.rename(columns={"run": "Deney"}),
    "numbered once": LONG.assign(run=LONG["run"].where(LONG.index % 2 == 0)),
    "a replicate counter": LONG.rename(columns={"run": "row"}).assign(run=[1, 2] * 9),
    "lines numbered": LONG.assign(run=range(1, 19)),
    "no numbers": LONG.drop(columns="run"),
    "no numbers, a block a replicate": BY_REPLICATE.drop(columns="run"),
}


@pytest.mark.parametrize("form", LONG_FORMS)
def test_rows_that_share_a_setting_stay_apart(form):
    result = analyse_sheet(LONG_FORMS[form])
    assert result.best == {"elitism": "on", "polish": "yes", "population": 50}
    assert result.row_mean == pytest.approx(LONG.groupby("run")["cost"].mean().tolist())
    assert result.predicted_mean == pytest.approx(499.88, abs=0.005) and not result.warnings


def test_a_lost_row():
    result = analyse_sheet(SHEETS / "lost_row.csv")
    assert result.best == {"ants": 10, "rho": 0.1, "beta": 2}
    assert result.predicted_mean == pytest.approx(499.5, abs=0.005)


@pytest.mark.parametrize(
    "sheet",
    [SHUFFLED, SHUFFLED.drop(columns="run"), SHUFFLED.assign(RunOrder=range(1, 17))],
)
def test_levels_keep_their_natural_order(sheet):
    levels = [factor.levels for factor in analyse_sheet(sheet).factors]
    assert levels == [[5, 20, 100, "never"], ["low", "medium", "high", "extreme"]]


def test_words_follow_the_rows_numbers_and_warnings_use_them():
    sheet = SHUFFLED.replace({"low": "w", "medium": "k", "high": "z", "extreme": "b", 53.09: None})
    result = analyse_sheet(sheet)
    assert result.factors[1].levels == list("wkzb") and "row 9 of" in result.warnings[-1]


def test_two_lost_rows_cost_no_factor_its_place():
    sheet = Design({name: [50, 60] for name in "ABCDE"}, "L12").sheet(1)
    sheet["y1"] = np.exp(sheet[list("ABCDE")].astype(float) @ [0.03, 0.02, 0.02, -0.01, 0.01])
    assert list(analyse_sheet(sheet.drop([2, 7])).best.values()) == [50, 50, 50, 60, 50]


def test_names_may_be_numbers():
    design = Design({1: [5, 6], 2: [7, 8]})
    sheet = pd.DataFrame({1: [5, 5, 6, 6], 2: [7, 8, 7, 8], 3: [4, 3, 2, 1], 4: [1, 2, 3, 4]})
    result = analyse_sheet(sheet, factors=[1, 2], responses=3)
    assert (result.best[1], result.best["2"], design.factors[1]) == (6, 8, [5, 6])


@pytest.mark.parametrize("algorithm", ["PSO", "walk", "program"])
def test_a_studys_file_agrees_with_the_study(algorithm):
    summary = json.loads((RELEASED / "summary.json").read_text(encoding="utf-8"))
    [expected] = summary["calibration"][algorithm]["rounds"]
    result = analyse_sheet(RELEASED / "calibration.csv", where=f"algorithm={algorithm}")
    assert result.best == {factor["name"]: factor["best"] for factor in expected["factors"]}
    assert result.row_sn == pytest.approx([row["sn"] for row in expected["rows"]])
    assert ["failed" in text for text in result.warnings] == [True] * (algorithm == "walk")


def test_several_arrays_stop_and_a_lone_file_has_no_direction(tmp_path):
    path = shutil.copy(RELEASED / "calibration.csv", tmp_path)
    with pytest.raises(InputError, match="--where algorithm=program"):
        analyse_sheet(path)
    assert "--sn larger" in analyse_sheet(path, where="algorithm=PSO").warnings[0]


@pytest.mark.parametrize("replicates", [1, 3])
def test_measures_are_no_factors_and_tables_of_parameters_are_one(replicates):
    pairs = [{"c": 1, "s": 0.5}, {"c": 1, "s": 2}, {"c": 3, "s": 2}]
    design = Design({"learning": pairs, "setting seed": [1, 2, 3], "size": [5, 6]})
    runs = pd.DataFrame(
        {"instance": "p", "algorithm": "GA", "run": run + 1, "cost": 9.0 + row.sum(), "round": 1}
        | {"row": at + 1, **design.settings(row), "held": 4}
        | {"elapsed": 50 - row @ [9, 3, 0.7] + run * np.pi}
        for at, row in enumerate(design.rows)
        for run in range(replicates)
    )
    assert analyse_sheet(runs).best == {"c + s": pairs[0], "seed": 1, "size": 5}
    assert analyse_sheet(runs, responses="elapsed").best == {
        "c + s": pairs[2],
        "seed": 3,
        "size": 6,
    }
