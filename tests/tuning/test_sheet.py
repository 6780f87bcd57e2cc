"""Telling factors from responses in sheets that we did not write."""

import numpy as np
import pandas as pd
import pytest

from workbench.errors import InputError
from workbench.tuning import Design, analyse_sheet

FACTORS = {
    "heat": [200, 220, 240],
    "speed": [0.1, 0.2, 0.4],
    "tool": list("xyz"),
    "feed": [5, 6, 7],
}
ARRAY = Design(FACTORS).sheet(1).drop(columns=["run", "y1"])
Y = np.round(np.random.default_rng(3).normal(50, 4, (9, 3)), 2)
SN = -10 * np.log10((Y**2).mean(axis=1))
CODED = pd.DataFrame(Design(FACTORS).rows + 1, columns=list("ABCD"))


def filled(*names, array=ARRAY):
    return array.assign(**dict(zip(names, Y.T, strict=True)))


PLAIN = filled("y1", "y2", "y3")
SHEETS = {
    "any names": filled("Monday", "Tuesday", "Friday"),
    "numbers for names": filled("1", "2", "3"),
    "trials": filled("Trial 1", "Trial 2", "Trial 3"),
    "responses first": filled("p", "q", "r")[["p", "q", "r", *FACTORS]],
    "unknown index": pd.concat([pd.Series(range(1, 10), name="Deney"), filled(*"pqr")], axis=1),
    "Minitab's columns": PLAIN.assign(
        RunOrder=[3, 1, 2, 9, 8, 7, 4, 5, 6], SNRA1=SN, MEAN1=Y[:, 0]
    ),
    "worked out": filled(*"pqr").assign(**{"Average": Y.mean(axis=1), "S/N ratio (dB)": SN}),
    "times and notes": filled(*"pqr").assign(seconds=Y[:, 0] + 1, notes=list("aaabbbccc")),
    "a factor held": filled(*"pqr").assign(pressure=48),
    "an unused replicate": PLAIN.assign(y4=None),
    "coded and true levels": pd.concat([CODED, filled(*"pqr")], axis=1),
    "stacked": PLAIN.melt(list(FACTORS), var_name="replicate", value_name="wear"),
    "stacked with seeds": pd.concat(ARRAY.assign(seed=7 * at, cost=Y[:, at]) for at in range(3)),
}


@pytest.fixture
def analysed(tmp_path):
    def analyse(frame, header=True, **options):
        frame.to_csv(tmp_path / "sheet.csv", index=False, header=header)
        return analyse_sheet(tmp_path / "sheet.csv", **options)

    return analyse


@pytest.mark.parametrize("form", SHEETS)
def test_the_same_experiment_in_every_form(analysed, form):
    for result in (analysed(SHEETS[form]), analyse_sheet(SHEETS[form])):
        assert {factor.name: factor.levels for factor in result.factors} == FACTORS
        assert result.row_sn == pytest.approx(SN) and not result.warnings


@pytest.mark.parametrize(
    "names",
    [
        ["x1", "x2", "x3", "x4"],
        ["x", "y", "z", "time"],
        ["seed", "iterations", "n", "range"],
        ["pop size", "C", "size-average", "k-NN(k=1)"],
        ["cost", "b", "c", "d"],
        ["Sn", "N1", "N2", "error"],
    ],
)
def test_factors_may_be_called_anything(analysed, names):
    result = analysed(filled(*"pqr", array=CODED.set_axis(names, axis="columns")))
    assert list(result.best) == names and result.row_sn == pytest.approx(SN)


def test_no_header(analysed):
    assert analysed(filled(*"pqr", array=CODED), header=False).row_sn == pytest.approx(SN)


@pytest.mark.parametrize("count", [2, 3, 4])
@pytest.mark.parametrize("seed", range(6))
def test_responses_with_few_values_are_no_factors(count, seed):
    counts = np.random.default_rng(seed).integers(10, 13, (9, 2))
    array = ARRAY.iloc[:, :count]
    result = analyse_sheet(array.assign(first=counts[:, 0], second=counts[:, 1]))
    assert list(result.best) == list(array) and result.responses.tolist() == counts.tolist()


@pytest.mark.parametrize("row", range(9))
def test_a_missing_repeated_or_mistyped_row_is_warned_of(row):
    whole = filled(*"pqr")
    mistyped = whole.assign(feed=np.where(whole.index == row, 60, whole["feed"]))
    for sheet in (whole.drop(row), pd.concat([whole, whole.iloc[[row]]]), mistyped):
        result = analyse_sheet(sheet)
        assert list(result.best) == list(FACTORS) and "unbalanced" in result.warnings[0]


def test_constant_responses_and_mixed_levels():
    sheet = CODED.assign(D=CODED["D"].map({1: 5, 2: "none", 3: True}), first=1.0, second=1.0)
    result = analyse_sheet(sheet)
    assert result.factors[3].levels == [5, "none", True] and result.responses.shape == (9, 2)


def test_one_factor():
    assert analyse_sheet(pd.DataFrame({"size": [5, 9, 7], "y1": [3, 1, 2]})).best == {"size": 9}


def test_a_failed_run_is_named_and_not_zero(analysed):
    result = analysed(PLAIN.assign(y2=["failed", *Y[1:, 1]]))
    assert result.row_mean[0] == pytest.approx(Y[0, [0, 2]].mean())
    assert "line 2" in result.warnings[0] and "failed" in result.warnings[0]


def test_two_kinds_of_response_are_not_replicates(analysed):
    sheet = ARRAY.assign(roughness=Y[:, 0] / 100, hardness=Y[:, 1])
    with pytest.raises(InputError, match="--responses"):
        analysed(sheet)
    assert analysed(sheet, responses="HARDNESS").row_mean == pytest.approx(Y[:, 1])


@pytest.mark.parametrize(
    ("sheet", "options", "message"),
    [
        (ARRAY.assign(y1=None, y2=None), {}, "fill them in"),
        (PLAIN.assign(heat=["n/a", *ARRAY["heat"][1:]]), {}, "line 2.*stands once"),
        (ARRAY, {}, "fill them in"),
        (PLAIN.assign(y2=["5O.1", *Y[1:, 1]]), {}, "line 2, column 'y2'"),
        (PLAIN.assign(heat=[200, None, *ARRAY["heat"][2:]]), {}, "line 3.*'heat' is empty"),
        (PLAIN, {"factors": ["heet"]}, "did you mean 'heat'"),
        (PLAIN, {"factors": ["heat"], "responses": ["heat"]}, "both"),
        (PLAIN, {"sn": "target"}, "--target"),
        (PLAIN, {"sn": "lager"}, "did you mean 'larger'"),
        (PLAIN[["y1", "y2", "y3"]], {}, "--factors"),
    ],
)
def test_refusals(analysed, sheet, options, message):
    with pytest.raises(InputError, match=message):
        analysed(sheet, **options)


def test_a_ratio_is_not_taken_of_a_ratio():
    with pytest.raises(InputError, match="is an S/N already"):
        analyse_sheet(ARRAY.assign(**{"S/N": SN}))


def test_doubtful_responses_are_pointed_out():
    assert "--sn larger" in analyse_sheet(ARRAY.assign(Profit=Y[:, 0])).warnings[0]
    apart = ARRAY.assign(Makespan=Y[:, 0] + 90, Tardiness=Y[:, 0] + 50)
    assert "do not overlap" in analyse_sheet(apart).warnings[0]
    assert not analyse_sheet(ARRAY.assign(N1=Y[:, 0] + 90, N2=Y[:, 1] + 50)).warnings


def test_numbered_replicates_under_merged_headers(tmp_path):
    top = "Exp. No.,Factors,,,,Replications,,,Average,S/N\n,heat,speed,tool,feed,1,2,3,,\n"
    rows = PLAIN.assign(mean=Y.mean(axis=1), sn=SN).set_axis(range(1, 10)).to_csv(header=False)
    (tmp_path / "paper.csv").write_text(top + rows, encoding="utf-8")
    assert analyse_sheet(tmp_path / "paper.csv").row_sn == pytest.approx(SN)
