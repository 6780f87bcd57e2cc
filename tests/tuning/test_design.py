from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.errors import InputError
from workbench.tuning.arrays import catalogue
from workbench.tuning.design import Design, load_design


def design(counts, array=None):
    return Design({f"f{at}": range(count) for at, count in enumerate(counts)}, array)


def test_each_of_the_arrays_is_balanced_and_can_be_filled():
    assert len(catalogue()) >= 18
    for name, array in catalogue().items():
        counts = (array.max(axis=0) + 1).tolist()
        rows = design(counts, name).rows
        assert np.array_equal(rows, array)
        for a, b in combinations(range(len(counts)), 2):
            meetings = np.bincount(rows[:, a] * counts[b] + rows[:, b])
            assert meetings.tolist() == [len(rows) / counts[a] / counts[b]] * counts[a] * counts[b]


@pytest.mark.parametrize(
    ("counts", "name"),
    [
        ([3], "L3"),
        ([2, 2, 2], "L4"),
        ([2] * 7, "L8"),
        ([3, 3], "L9"),
        ([3] * 4, "L9"),
        ([2, 3, 3, 3], "L9"),
        ([2] * 8, "L12"),
        ([4] * 5, "L16"),
        ([3] * 5, "L18"),
        ([3] * 7 + [2], "L18"),
        ([5, 5], "L25"),
        ([3] * 13, "L27"),
        ([3] * 40, "L81"),
    ],
)
def test_the_textbook_array_is_chosen(counts, name):
    assert design(counts).array == design(counts, name.lower()).array == name


@given(st.lists(st.integers(2, 5), min_size=2, max_size=6))
def test_mixed_and_dummy_levels_stay_orthogonal(counts):
    rows = design(counts).rows
    assert [len(set(column)) for column in rows.T] == counts
    dummies = [pd.get_dummies(column).to_numpy(float) for column in rows.T]
    for first, second in combinations(dummies, 2):
        assert (first - first.mean(axis=0)).T @ second == pytest.approx(0, abs=1e-9)


def test_spare_columns_keep_interactions_apart():
    assert np.array_equal(design([2] * 4, "L8").rows, catalogue()["L8(2^7)"][:, [0, 1, 3, 6]])
    assert len(np.unique(design([3] * 3, "L27").rows, axis=0)) == 27


def test_compound_levels_set_several_parameters():
    chosen = Design({"size": [5, 9], "pull": [{"own": 1, "social": 2}, {"own": 2, "social": 1}]})
    assert chosen.settings([1, 0]) == {"size": 9, "own": 1, "social": 2}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "factors: this key is missing"),
        ("[factors]", "at least one factor"),
        ("aray = 'L9'\n[factors]\na = [1, 2]", "did you mean 'array'"),
        ("array = 'L10'\n[factors]\na = [1, 2]", "no 'L10'.*L9"),
        ("array = 'L4'\n[factors]\na = [1, 2, 3]\nb = [1, 2]", r"cannot hold.*L9\(3\^4\) would"),
        ("[factors]\na = [1, 2, 3, 4, 5, 6, 7]\nb = [1, 2]", "40 of 3 levels in L81"),
        ("[factors]\na = 3", "factors.a: should be a list"),
        ("[factors]\na = [3]", "factors.a: .*at least 2"),
        ("[factors]\na = [1, 1.0]", "stands twice"),
        ("[factors]\na = [1, nan]", r"factors.a\[2\]: .*finite"),
        ("[factors]\na = [[1], [2]]", r"factors.a\[1\]"),
        ("[factors]\na = [1, 2]\nb = [{a = 1}, {a = 2}]", "sets 'a'"),
    ],
)
def test_a_bad_design_names_the_file_and_the_key(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"bad.toml: .*{message}"):
        load_design(tmp_path / "bad.toml")
