import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from workbench.stats import studentized
from workbench.stats.letters import grouping_letters
from workbench.stats.pairs import fails_more_often


@pytest.mark.parametrize("groups", [3, 15, 200])
@pytest.mark.parametrize("df", [1, 4.5, 76, 20_000])
def test_the_studentized_range_matches_scipy(groups, df):
    q = [0.5, 3.5, 6, 25]
    expected = stats.studentized_range.sf(q, groups, df)
    assert studentized.tail(q, groups, df) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("df", [1, 9, 300, 1e6])
def test_the_far_tail_of_two_groups_is_students(df):
    q = np.array([0, 1, 10, 30])
    expected = 2 * stats.t.sf(q / 2**0.5, df)
    assert studentized.tail(q, 2, df) == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("failed", range(1, 9))
def test_failure_rates_are_compared_by_fishers_test(failed):
    expected = stats.fisher_exact([[failed, 20 - failed], [0, 20]]).pvalue < 0.05
    found = fails_more_often(np.array([failed, 0]), np.array([20, 20]), 0.05)
    assert found.tolist() == [[False, expected], [False, False]]


@given(st.integers(1, 70), st.floats(0, 1), st.integers(0, 99))
def test_a_letter_is_shared_exactly_where_there_is_no_difference(size, share, seed):
    upper = np.triu(np.random.default_rng(seed).random((size, size)) < share, 1)
    letters = [set(re.findall(r"\D\d*", text)) for text in grouping_letters(upper | upper.T)]
    assert "A" in letters[0]
    assert all(letters)
    for a, b in combinations(range(size), 2):
        assert bool(letters[a] & letters[b]) != upper[a, b]
