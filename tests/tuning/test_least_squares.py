"""Arrays that have lost their balance."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest

from workbench.tuning.analysis import analyse
from workbench.tuning.design import Design

L9 = Design({name: [1, 2, 3] for name in "ABCD"})
L18 = Design({"A": [1, 2]} | {name: [1, 2, 3] for name in "BCD"}, "L18")


def responses(rows):
    noise = np.random.default_rng(1).normal(size=(len(rows), 2))
    return 50 + (rows @ np.linspace(9, -4, rows.shape[1]))[:, None] + noise


@pytest.mark.parametrize("kept", [range(17), range(3, 18), [*range(18), 4, 4, 9]])
def test_means_are_those_of_statsmodels_over_the_full_factorial(kept):
    from statsmodels.formula.api import ols

    rows = L18.rows[list(kept)]
    result = analyse(L18.factors, rows, responses(rows))
    grid = pd.DataFrame(product(*map(range, (2, 3, 3, 3))), columns=list("abcd"))
    frame = pd.DataFrame(rows, columns=grid.columns)
    for of, values in (("sn", result.row_sn), ("mean", result.row_mean)):
        fitted = ols("y ~ C(a) + C(b) + C(c) + C(d)", frame.assign(y=values)).fit().predict(grid)
        for factor, name in zip(result.factors, grid, strict=True):
            assert getattr(factor, of) == pytest.approx(fitted.groupby(grid[name]).mean().tolist())
        at_best = fitted[(grid == result.best_levels).all(axis=1)].item()
        assert getattr(result, f"predicted_{of}") == pytest.approx(at_best)
        assert getattr(result, f"overall_{of}") == pytest.approx(fitted.mean())


def test_dummy_levels_keep_their_plain_averages():
    design = Design({"A": [1, 2], "B": [1, 2], "C": [1, 2, 3]}, "L9")
    result = analyse(design.factors, design.rows, responses(design.rows))
    for factor, column in zip(result.factors, design.rows.T, strict=True):
        assert factor.sn == pytest.approx(pd.Series(result.row_sn).groupby(column).mean().tolist())


@pytest.mark.parametrize("lost", range(9))
def test_a_saturated_array_that_lost_a_row_picks_nothing_and_names_the_row(lost):
    y, setting = responses(L9.rows), "A={}, B={}, C={}, D={}".format(*L9.rows[lost] + 1)
    deleted = analyse(L9.factors, np.delete(L9.rows, lost, 0), np.delete(y, lost, 0))
    y[lost] = np.nan
    emptied = analyse(L9.factors, L9.rows, y)
    assert f"Run a row with ({setting})." in deleted.warnings[-1]
    assert f"Run row {lost + 1} ({setting})." in emptied.warnings[-1]
    found = json.loads(json.dumps(deleted.to_dict(), allow_nan=False))
    assert [factor["best"] for factor in found["factors"]] == [None] * 4
    assert set(found["predicted"].values()) == {None} and "No level" in repr(deleted)


def test_only_the_confounded_factors_go_without_a_pick():
    rows = L9.rows[:, [0, 1, 1]]
    result = analyse({name: [1, 2, 3] for name in "ABC"}, rows, 50.0 - rows @ [5, 1, 1])
    assert result.best == {"A": 3, "B": None, "C": None} and "B and C" in result.warnings[-1]
    assert result.factors[0].mean == pytest.approx([48, 43, 38])
