"""How the comparison's runs stand to bounds, reference values and the budget."""

import math
from collections.abc import Iterator

import pandas as pd

from workbench.runs.store.record import StudyRecord
from workbench.wording import listed

_COLUMNS = ["instance", "algorithm", "kind", "mark", "best", "best_gap", "mean", "mean_gap"]
_FAIR_RATIO = 1.05


def gaps(record: StudyRecord, runs: pd.DataFrame) -> pd.DataFrame:
    """Gaps are in per cent of the mark, positive where worse, and NaN for a mark of 0."""
    problems = {problem.name: problem for problem in record.problems}
    costs = runs.groupby(["instance", "algorithm"], sort=False)["cost"].agg(["min", "mean", "max"])
    rows = []
    for (instance, algorithm), lowest, mean, highest in costs.itertuples():
        problem = problems[instance]
        best, sign = (highest, -1) if problem.maximize else (lowest, 1)
        for kind, mark in (("lower bound", problem.bound), ("reference value", problem.reference)):
            if mark is not None:
                scale = 100 * sign / abs(mark) if abs(mark) > 1e-300 else math.nan
                best_gap, mean_gap = (best - mark) * scale, (mean - mark) * scale
                rows.append((instance, algorithm, kind, mark, best, best_gap, mean, mean_gap))
    return pd.DataFrame(rows, columns=_COLUMNS)


def budget_cautions(record: StudyRecord, runs: pd.DataFrame) -> Iterator[str]:
    """Where the algorithms did not get equal shares of work."""
    done = runs[runs["feasible"]]
    limits = {one.name: record.budget_of(one).get("evaluations") for one in record.problems}
    shares = done["evaluations"].astype(float) / done["instance"].map(limits).astype(float)
    used = done.groupby("algorithm", sort=False)["evaluations"].mean().dropna()
    share = shares.groupby(done["algorithm"], sort=False).mean()
    if (over := share[share > _FAIR_RATIO]).size:
        if len(distinct := {limits[name] for name in record.compared_on}) == 1:
            each = [f"{name} ({used[name]:,.0f})" for name in over.index]
            budget = f"{distinct.pop():,.0f} evaluations"
        else:
            each = [f"{name} ({times:,.2f} times as many)" for name, times in over.items()]
            budget = "a number of evaluations"
        yield (
            f"The budget is {budget}, and more were used on average by {listed(each)}, which "
            "favours them."
        )
    elif (
        {name for rule in record.budget_rules for name in rule} == {"iterations"}
        and used.size
        and used.max() > used.min() * _FAIR_RATIO
    ):
        yield (
            f"Equal iterations are unequal work: {used.idxmax()} used {used.max():,.0f} "
            f"evaluations a run, and {used.idxmin()} {used.min():,.0f}. A budget of evaluations "
            "is fairer."
        )
