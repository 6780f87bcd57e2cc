import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from workbench.errors import InputError
from workbench.tuning.analysis import analyse
from workbench.tuning.design import Design
from workbench.tuning.sn import KINDS, signal_to_noise

L9 = Design({name: [1, 2, 3] for name in "ABCD"})
L18 = Design({"A": [1, 2]} | {name: [1, 2, 3] for name in "BCDE"})


def noisy(design, replicates=3):
    noise = np.random.default_rng(1).normal(size=(len(design.rows), replicates))
    return 20 + (design.rows @ np.linspace(3, -1, design.rows.shape[1]))[:, None] + noise


@pytest.mark.parametrize(
    ("kind", "target", "ratio"),
    [
        ("smaller", None, 3 / 56),  # the squares are 4, 16 and 36
        ("larger", None, 3 / (1 / 4 + 1 / 16 + 1 / 36)),
        ("nominal", None, 16 / 4),
        ("variance", None, 1 / 4),
        ("target", 3, 3 / 11),
    ],
)
def test_ratios_by_hand(kind, target, ratio):
    assert signal_to_noise([2, 4, np.nan, 6], kind, target) == pytest.approx(10 * np.log10(ratio))


def test_ratios_of_extreme_values():
    assert signal_to_noise([[1e-200] * 2, [1e200] * 2]) == pytest.approx([4000, -4000])
    assert signal_to_noise(1e12 + np.array([1, 2, 3]), "variance") == pytest.approx(0, abs=1e-9)
    assert signal_to_noise([0.1] * 3, "variance") == np.inf


def test_response_table_and_prediction_against_pandas():
    y = noisy(L9)
    result = analyse(L9.factors, L9.rows, y)
    sn = pd.Series(-10 * np.log10((y**2).mean(axis=1)))
    averages = [sn.groupby(column).mean() for column in L9.rows.T]
    assert np.array([one.sn for one in result.factors]) == pytest.approx(np.array(averages))
    assert result.best_levels == [one.idxmax() for one in averages]
    assert result.predicted_sn == pytest.approx(sum(map(max, averages)) - 3 * sn.mean())
    assert [one.rank for one in result.factors] == [1, 2, 4, 3]
    assert list(result.response_table().index) == ["1", "2", "3", "Delta", "Rank"]
    assert sum(one.contribution for one in result.factors) == pytest.approx(100)


def least_squares_anova(rows, values, kind):
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    frame = pd.DataFrame(np.repeat(rows, values.shape[1], axis=0).astype(str)).add_prefix("f")
    model = ols("y ~ " + " + ".join(frame), frame.assign(y=values.ravel())).fit()
    return anova_lm(model, typ=kind).iloc[:-1]


def test_a_saturated_array_is_explained_and_tested_on_its_replicates():
    result = analyse(L9.factors, L9.rows, noisy(L9))
    expected = least_squares_anova(L9.rows, noisy(L9), 2)
    assert [one.p for one in result.factors] == pytest.approx(expected["PR(>F)"].tolist())
    assert "saturated" in result.notes[0] and not result.warnings
    assert analyse(L9.factors, L9.rows, noisy(L9, 1)).to_dict()["factors"][0]["f"] is None


@pytest.mark.parametrize("count", [18, 17])
def test_anova_of_sn_against_statsmodels(count):
    rows = L18.rows[:count]
    result = analyse(L18.factors, rows, noisy(L18)[:count])
    adjusted = least_squares_anova(rows, result.row_sn[:, None], 2)
    assert result.sn_anova["ss"][:5].tolist() == pytest.approx(adjusted["sum_sq"].tolist())
    assert [one.f for one in result.factors] == pytest.approx(adjusted["F"].tolist())
    assert any("unbalanced" in warning for warning in result.warnings) == (count == 17)


@pytest.mark.parametrize("lowest", [-1e6, -100, -10, 0])
@pytest.mark.parametrize("kind", ["smaller", "larger"])
def test_negative_and_zero_costs_pick_the_right_levels(lowest, kind):
    y = lowest + L9.rows @ np.array([10, 3, 1, 0.5])
    result = analyse(L9.factors, L9.rows, np.c_[y, y], kind)
    assert result.best_levels == [0 if kind == "smaller" else 2] * 4
    assert result.predicted_mean == pytest.approx(lowest + 29 * (kind == "larger"), abs=1e-8)
    assert np.isfinite(result.row_sn).all() and "order" in result.warnings[0]


@pytest.mark.filterwarnings("error")
@given(
    st.lists(st.sampled_from([0, 1, -1, 0.1, 1e-300, 1e300, -1e308]), min_size=18, max_size=18),
    st.sampled_from(list(KINDS)),
)
def test_no_response_gives_a_nan(values, kind):
    result = analyse(L9.factors, L9.rows, values, kind, 0.1 if kind == "target" else None)
    assert np.isfinite([*result.row_sn, result.predicted_sn, result.predicted_mean]).all()
    assert json.dumps(result.to_dict(), allow_nan=False)


def test_equal_responses_say_so():
    result = analyse(L9.factors, L9.rows, np.full((9, 2), 0.1))
    assert result.best_levels == [0] * 4 and "same average" in result.warnings[0]


def test_missing_responses_are_named():
    y = noisy(L9)
    y[1, 0], y[4] = np.inf, np.nan
    said = " ".join(analyse(L9.factors, L9.rows, y).warnings)
    assert "row 2" in said and "row 5" in said and "unbalanced" in said
    y[3:6] = np.nan
    with pytest.raises(InputError, match="A = 2"):
        analyse(L9.factors, L9.rows, y)
    with pytest.raises(InputError, match="at least 2 responses"):
        analyse(L9.factors, L9.rows, noisy(L9, 1), "nominal")


def test_interactions_only_where_no_main_effect_is_mixed_in():
    assert not analyse(L9.factors, L9.rows, noisy(L9)).interactions
    full = Design({name: [1, 2] for name in "ABC"}, "L8")
    result = analyse(full.factors, full.rows, 1 + 4 * full.rows[:, 0] * full.rows[:, 1])
    means = {(one.a, one.b): one.mean.tolist() for one in result.interactions}
    assert len(means) == 3 and means["A", "B"] == [[1, 1], [1, 5]]


def test_the_predictions_margin_is_taguchis_with_the_effective_number_of_runs():
    y = noisy(L9)
    result = analyse(L9.factors, L9.rows, y)
    error_variance, effective_runs = y.var(axis=1, ddof=1).mean(), y.size / (1 + 4 * 2)
    expected = np.sqrt(stats.f.ppf(0.95, 1, 18) * error_variance / effective_runs)
    assert result.predicted_margin == pytest.approx(expected)
    assert np.isnan(analyse(L9.factors, L9.rows, y[:, :1]).predicted_margin)
