import numpy as np
import pandas as pd
import pytest
from scipy import stats

from workbench.errors import InputError
from workbench.run_table import RunTable
from workbench.stats.responses import response_named

RELATIVE = ["rpd", "rdi", "log", "rank"]


def table(costs, maximize=False, **columns):
    return RunTable(pd.DataFrame({"algorithm": "A", "cost": costs, **columns}), maximize)


def values(name, runs, tolerance=0.0):
    return response_named(name, tolerance=tolerance).values(runs)


@pytest.mark.parametrize(
    ("name", "runs", "right"),
    [
        ("rpd", table([110, 99, np.nan], reference=100), [10, -1, np.nan]),
        ("rpd", table([-90, -100]), [10, 0]),
        ("rpd", table([90, 100], True), [10, 0]),
        ("rpd", table([0, 1, 4]), [0, 25, 100]),
        ("rdi", table([2, 3, 6], True), [100, 75, 0]),
        ("rdi", table([5, 5, np.nan]), [0, 0, np.nan]),
        ("log", table([100, 0, np.nan]), [2, -8, np.nan]),
        ("log", table([-10, 95], True, reference=90), [2, -8]),
        ("rank", table([3, 1, 3, np.nan]), stats.norm.ppf([2 / 3, 1 / 6, 2 / 3, np.nan])),
        *((name, table([np.nan]), [np.nan]) for name in RELATIVE),
    ],
)
def test_definitions(name, runs, right):
    np.testing.assert_allclose(values(name, runs), right)


def test_each_instance_has_its_own_reference_and_direction():
    runs = table([11, 12, 50, 40], {"q": True}, instance=list("ppqq"), reference=[10, *[None] * 3])
    np.testing.assert_allclose(values("rpd", runs), [10, 20, 0, 20])
    assert "no reference for q" in response_named("rpd").notes(runs)[0]


def test_notes():
    rpd, zero = response_named("rpd"), table([1, 2], reference=0)
    assert rpd.applied_to(zero).label == "RDI (%)"
    assert "RDI" in rpd.notes(zero)[0]
    assert "new best-known" in rpd.notes(table([9, 12], reference=10))[0]
    assert rpd.notes(table([0.3, 1], reference=0.1 + 0.2)) == []


def test_tolerance():
    runs = table([1, 1 + 1e-9, 2])
    for name in ("rpd", "rdi", "rank"):
        first, second, third = values(name, runs, 1e-6)
        assert first == second < third
    assert values("log", table([0, 1]), 1e-3).tolist() == [-3, 0]
    assert len(set(values("rank", table([0, 1, 2]), 1))) == 3


def test_refusals():
    for runs in (table([-1, 1]), table([1, 2], True)):
        with pytest.raises(InputError, match="needs a reference"):
            values("log", runs)
    with pytest.raises(InputError, match="differ in their reference"):
        values("rpd", table([1, 2], reference=[1, 2]))
    with pytest.raises(InputError, match="tolerance"):
        response_named("rpd", tolerance=-1)


@pytest.mark.parametrize("name", RELATIVE)
def test_maximising_mirrors_minimising(name):
    random = np.random.default_rng(1)
    costs, instance = random.integers(10, 20, 60), random.integers(0, 5, 60)
    low = values(name, table(costs, instance=instance, reference=5))
    high = values(name, table(-costs, True, instance=instance, reference=-5))
    np.testing.assert_allclose(low, high)
