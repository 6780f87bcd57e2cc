import contextlib

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from workbench.errors import InputError
from workbench.tables.results import read_results
from workbench.tuning import analyse_sheet

CELLS = ["1", "2", "2.5", "1,5", "-1e300", "9" * 400, "", "", "nan", "GA", "run", "Mean", '"', "y1"]
TABLES = st.builds(
    lambda rows, delimiter: "\n".join(map(delimiter.join, rows)),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=2, max_size=3), max_size=8),
    st.sampled_from(",;\t "),
)


@pytest.mark.filterwarnings("error")
@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(TABLES)
@example("\t")
@example("A;B\n1,5;2," + "9" * 400 + "\n3,5;4,5")
@example("A,B\n1.5,-1e300\n2,3\n4,5\n\n6,7\n")
def test_any_text_gives_a_result_or_a_refusal(save, text):
    with contextlib.suppress(InputError):
        assert read_results([save(text)]).runs.frame["cost"].dtype == float
    with contextlib.suppress(InputError):
        assert analyse_sheet(save(text)).best
