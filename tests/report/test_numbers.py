import numpy as np
import pytest

from workbench.report.numbers import format_column, format_number, shared_format


@pytest.mark.parametrize(
    ("value", "format", "text"),
    [
        (863432.319, "auto", "863,432"),
        (4.79908, "auto", "4.7991"),
        (1.23456e-9, "auto", "1.2346e-9"),
        (0.004088, "p", "0.00409"),
        (4.59e-12, "p", "< 0.001"),
        (0.0, "p", "< 0.001"),
        (33.041, "percent", "33.04%"),
        (-0.001, "decimals2", "0.00"),
        (0.1 + 0.2, "as-typed", "0.3"),
        (np.nan, "p", "–"),
        (None, "auto", "–"),
        (-np.inf, "whole", "-∞"),
        (np.True_, "auto", "yes"),
        ("a\x1b[2J", "auto", "a\\x1b[2J"),
    ],
)
def test_one_number(value, format, text):
    assert format_number(value, format) == text


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([2404.236, 9.2231, ""], ["2,404.24", "9.22", ""]),
        ([20.0, 1000.0], ["20", "1,000"]),
        ([1.5e-30, 2.5, 0.0], ["1.500e-30", "2.5000", "0"]),
    ],
)
def test_a_column_shares_its_decimals_where_it_can(values, texts):
    assert format_column(values) == texts


def test_digits_grow_to_show_a_small_difference():
    assert shared_format([1e9 + 0.123, 1e9 + 0.456], resolution=0.333) == 2
