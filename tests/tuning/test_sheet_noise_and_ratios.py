"""Sheets with a noise factor, and sheets whose S/N is worked out already."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from workbench.errors import InputError
from workbench.tuning import analyse_sheet

SHEETS = Path(__file__).parent / "sheets"
OUTER = pd.read_csv(SHEETS / "outer_array_long.csv")
WORKED = pd.read_csv(SHEETS / "mean_and_sn.csv")
LONG = pd.concat(
    WORKED.assign(**{"S/N": ratios, "y": WORKED["Mean cost"] + off}).drop(columns="Mean cost")
    for ratios, off in ((WORKED["S/N"], -1.5), (np.nan, 1.5))
)
UNKNOWN = WORKED.rename(columns={"Mean cost": "Keskiarvo", "S/N": "η"})
WIDE = (
    OUTER[::2].drop(columns="yield").assign(y1=OUTER["yield"][::2], y2=list(OUTER["yield"][1::2]))
)
OUTER_FORMS = {
    "as written": OUTER,
    "shuffled": OUTER.sample(frac=1, random_state=1),
    "no numbers": OUTER.drop(columns="trial"),
    "a number for each noise level": OUTER.assign(trial=OUTER.index // 2 + 1),
    "no coded copies": OUTER.drop(columns=["heat_coded", "minutes_coded"]),
    "coded noise": OUTER.assign(coded=np.sign(OUTER["humidity"] - 60)),
    "noise in words": OUTER.replace({"humidity": {50: "dry", 80: "wet"}}),
}


def holds(result, best, deltas):
    found = [factor.delta for factor in result.factors]
    return list(result.best.values()) == best and found == pytest.approx(deltas, abs=5e-4)


@pytest.mark.parametrize("form", OUTER_FORMS)
def test_lines_under_noise_are_replicates(form):
    result = analyse_sheet(OUTER_FORMS[form], noise="humidity", sn="larger")
    assert holds(result, [150, 10], [1.828, 1.279]) and not result.warnings
    assert result.responses.shape == (9, 4)


def test_noise_beside_columns_of_replicates():
    assert holds(analyse_sheet(WIDE, noise="humidity", sn="larger"), [150, 10], [1.828, 1.279])


def test_naming_the_factors_does_the_same():
    result = analyse_sheet(OUTER, factors="heat,minutes", sn="larger")
    assert holds(result, [150, 10], [1.828, 1.279]) and not result.warnings


def test_an_outer_array_is_not_taken_for_a_factor_unasked():
    with pytest.raises(InputError, match=r"(?s)--noise humidity.*--factors heat,minutes,humidity"):
        analyse_sheet(OUTER, sn="larger")
    assert analyse_sheet(OUTER, factors="heat,minutes,humidity", sn="larger").best["humidity"] == 80


def test_uneven_noise_is_warned_of():
    result = analyse_sheet(OUTER.drop([6, 7]), noise="humidity", sn="larger")
    assert "Complete row 2 " in result.warnings[0]


def test_a_factor_does_not_stand_in_for_missing_responses():
    with pytest.raises(InputError, match="no column holds responses"):
        analyse_sheet(OUTER.drop(columns="yield"), noise="humidity")


def test_noise_must_vary_within_a_setting():
    with pytest.raises(InputError, match="gives no replicates"):
        analyse_sheet(SHEETS / "saturated_l9.csv", noise="D")


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (WORKED, {"given_sn": "S/N"}),
        (WORKED, {}),
        (WORKED.assign(SD=np.linspace(1, 3, 9)), {}),
        (LONG, {"given_sn": "S/N"}),
        (UNKNOWN, {"given_sn": "η"}),
        (UNKNOWN, {}),
    ],
)
def test_given_ratios_are_taken_as_they_stand(frame, options):
    result = analyse_sheet(frame, **options)
    assert holds(result, [50, 0.6, 0.2], [2.176, 0.857, 0.448]) and result.sn_kind == "given"
    assert result.row_mean == pytest.approx(WORKED["Mean cost"].tolist())


def test_ratios_alone_give_no_means(cli, tmp_path):
    WORKED.drop(columns="Mean cost").to_csv(path := tmp_path / "sheet.csv", index=False)
    assert "--given-sn S/N" in cli("taguchi", path).err
    done = cli(
        "taguchi", path, "--given-sn", "S/N", "--out", tmp_path / "report", "--format", "svg"
    )
    assert "pop = 50; pc = 0.6; pm = 0.2" in done.out and "mean" not in done.out.lower()
    found = cli("taguchi", path, "--given-sn", "S/N", "--json").json
    assert found["predicted"]["mean"] is None and found["factors"][0]["mean"] == [None] * 3


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (WORKED, {"responses": "S/N"}),
        (WORKED, {"responses": "S/N", "sn": "larger"}),
        (WORKED, {"responses": "Mean cost,S/N"}),
        (WORKED, {"measure": "S/N=larger"}),
        (WORKED, {"sn": "smaller"}),
        (UNKNOWN, {"responses": "η"}),
    ],
)
def test_no_ratio_is_taken_of_a_ratio(frame, options):
    with pytest.raises(InputError, match=r"is an S/N already.*--given-sn"):
        analyse_sheet(frame, **options)


def test_what_only_resembles_a_ratio():
    array, y = WORKED[["pop", "pc", "pm"]], np.linspace(28, 31, 9)  # 20·log₁₀ 29.3 is 29.3
    assert analyse_sheet(array.assign(p=y, q=y + 0.1)).sn_kind == "smaller"
    assert analyse_sheet(array.assign(Sn=y), responses="Sn").row_mean == pytest.approx(y)
    assert analyse_sheet(array.assign(SNR1=y, SNR2=y), measure="SNR=larger").best["pop"] == 80


def test_ratios_without_their_minus_sign_are_warned_of():
    assert "minus sign" in analyse_sheet(WORKED.assign(**{"S/N": -WORKED["S/N"]})).warnings[0]
