import numpy as np
import pandas as pd

from workbench.report.comparison import set_figures
from workbench.stats import compare


def test_odd_names_and_many_classes_fit(odd_names, text_faults):
    costs = np.random.default_rng(0).normal(size=(40, len(odd_names)))
    table = pd.DataFrame(costs, columns=odd_names).assign(
        instance=range(40), size=[f"$class^ {at // 2}" for at in range(40)]
    )
    result = compare(table, response="rank", class_="size")
    for figure in (
        set_figures.interval_figure(result, result.blocked, result.measure),
        *set_figures.class_figures(result, result.measure),
        set_figures.profile_figure(result),
    ):
        assert text_faults(figure) == []
