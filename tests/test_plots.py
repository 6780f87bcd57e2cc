import pandas as pd
import pytest
from matplotlib.figure import Figure

import workbench as wb

NAME = "GA_$x^$"  # not a valid formula


@pytest.fixture
def ax():
    return Figure().subplots()


def test_a_box_plot_on_the_users_axes_keeps_names_as_text(ax):
    result = wb.stats.compare({NAME: [1, 2, 3], "B": [7, 8, 9]})
    assert wb.plots.box_plot(result, ax) is ax
    ax.figure.draw_without_rendering()
    assert [text.get_text().strip() for text in ax.texts] == ["A", "B"]


def test_the_normal_plot_shows_the_residuals(ax):
    wb.plots.normal_plot(wb.stats.compare({"a": [1, 3], "b": [10, 14]}), ax)
    assert ax.lines[-1].get_ydata().tolist() == [-2, -1, 1, 2]


def test_the_diagram_needs_several_instances_and_a_box_plot_one(ax):
    several = wb.stats.compare(pd.DataFrame({"instance": list("xyz"), NAME: 1, "B": 2}))
    wb.plots.critical_difference(several, ax).figure.draw_without_rendering()
    assert "B (2.00)" in [text.get_text() for text in ax.texts]
    with pytest.raises(wb.InputError, match=r"instances\[name\]"):
        wb.plots.box_plot(several, ax)
    with pytest.raises(wb.InputError, match="several instances"):
        wb.plots.critical_difference(wb.stats.compare({"a": [1, 2]}), ax)


def test_convergence_ends_at_the_results_cost(ax):
    result = wb.minimize(wb.Problem(sum, [1, 1], [2, 2]), wb.PSO(), evaluations=500)
    wb.plots.convergence({NAME: result}, ax).figure.draw_without_rendering()
    assert ax.lines[0].get_xydata()[-1].tolist() == [500, result.cost]
