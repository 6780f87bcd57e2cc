from hypothesis import given
from hypothesis import strategies as st

from workbench.runs.seeds import run_seed


@given(st.integers(0, 2**63), st.text())
def test_no_two_stages_or_runs_share_a_seed(study_seed, problem):
    stages = ("calibration", "confirmation", "comparison")
    seeds = {run_seed(study_seed, stage, run, problem) for stage in stages for run in range(100)}
    assert len(seeds) == 300 and min(seeds) >= 1 and max(seeds) < 2**31


def test_seeds_stay_as_released_so_that_stored_runs_are_found():
    assert run_seed(1, "comparison", 1, "three plants", "GA") == 1023483179
