"""What a run reports beside its cost, from the program to `anova`."""

import json
import shutil

import pytest

pytestmark = pytest.mark.usefixtures("in_process")

SOLVER = """
import sys
effort, seed = float(sys.argv[1]), int(sys.argv[2])
noise = seed % 97 / 1000
print(f"effort: {effort} seed: {seed} makespan: {900 - effort + noise}  elapsed: {effort + noise}")
"""
STUDY = """
calibration = { replicates = 2, confirmations = 0 }
comparison = { runs = 3 }
[[algorithms]]
name = "tuned"
command = ["python", "-S", "solver.py", "{effort}", "{seed}"]
result = "makespan"
factors = { effort = [10, 80] }
[[algorithms]]
name = "fixed"
command = ["python", "-S", "solver.py", "{effort}", "{seed}"]
result = "makespan"
fixed = { effort = 40 }
"""


@pytest.fixture
def shop(bench):
    bench.write("solver.py", SOLVER)
    bench.write("study.toml", STUDY)
    return bench


def summary(bench):
    return json.loads((bench.out / "summary.json").read_bytes())


def test_a_cost_in_doubt_stops_the_study_at_its_first_run(shop):
    shop.write("study.toml", STUDY.replace('result = "makespan"', ""))
    shop.edit("print(", 'open("calls", "a").write("x")\nprint(', "solver.py")
    done = shop.run()
    assert done.status == 2 and 'result = "makespan"' in done.err
    assert (shop.folder / "calls").read_bytes() == b"x"
    assert shop.run("--dry-run").status == 2


def test_measures_reach_the_tables_and_anova(shop):
    assert shop.run().status == 0 and summary(shop)["comparison"]["best"] == ["tuned"]
    for name in ("runs", "calibration"):
        table = shop.table(name)
        assert (table["reported_seed"] == table["seed"]).all()
        assert (table["elapsed"] - table["reported_effort"]).between(0, 0.1).all()
    found = shop.cli("anova", shop.out, "--value", "elapsed", "--json").json
    assert found["best"] == ["fixed"] and "lowest mean elapsed" in found["verdict"]
    found = shop.cli("anova", shop.out, "--value", "elapsed", "--maximize", "--json").json
    assert found["best"] == ["tuned"]
    assert "did you mean 'elapsed'" in shop.cli("anova", shop.out, "--value", "elapse").err
    sheet = shop.cli("taguchi", shop.out / "calibration.csv", "--json").json
    assert [(one["name"], one["best"]) for one in sheet["factors"]] == [("effort", 80)]


def test_a_measure_can_be_the_response_without_repeating_the_array(shop):
    shop.run()
    shop.edit("replicates = 2", 'replicates = 2, response = "elapsed"')
    shop.edit("runs = 3", 'runs = 3, response = "elapsed"')
    assert shop.new_runs() == 3
    assert summary(shop)["tuned"] == {"tuned": {"effort": 10}}
    assert summary(shop)["comparison"]["best"] == ["tuned"]


def test_a_response_that_no_run_reports_stops_the_study(shop):
    shop.edit("runs = 3", 'runs = 3, response = "elapse"')
    done = shop.run()
    assert done.status == 2 and "did you mean 'elapsed'" in done.err


def test_another_result_repeats_the_runs_even_with_keep_runs(shop):
    shop.run()
    shop.write("study.toml", STUDY.replace('"makespan"', '"elapsed"'))
    assert "reused" not in shop.run("--keep-runs").err and shop.table()["cost"].max() < 100


def test_anova_joins_folders_and_tells_algorithms_of_one_name_apart(shop):
    shop.run()
    shutil.copytree(shop.out, other := shop.folder / "before")
    shop.edit("effort = 40", "effort = 99")
    shop.edit('name = "tuned"', 'name = "new"')
    shop.run()
    found = shop.cli("anova", other, shop.out, "--json").json
    names = {group["name"] for group in found["groups"]}
    assert names == {"tuned", "new", "fixed (before)", "fixed (out)"}
    assert found["best"] == ["fixed (out)"]
    assert "stands twice" in shop.cli("anova", other, other).err
