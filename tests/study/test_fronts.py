"""Studies with several objectives, on built-in algorithms, functions and programs."""

import json
import sys

import moocore
import numpy as np
import pytest

import workbench as wb
from workbench.runs.adapters.cost import read_cost
from workbench.runs.adapters.front import front_outcome, read_front

pytestmark = pytest.mark.usefixtures("in_process")

BOTH = {"time": False, "profit": True}
MINE = """
import numpy as np

def both(x):
    return x[0] ** 2 + x[1], -((x[0] - 2) ** 2) - x[1]

def line(settings, problem, seed, budget):
    rng = np.random.default_rng(seed)
    points = np.column_stack([np.linspace(0, 2, 9), settings["off"] + rng.random(9) / 50])
    return {"solutions": points, "hv": 7}
"""
STUDY = """
budget = { evaluations = 200 }
calibration = { replicates = 2, confirmations = 2 }
comparison = { runs = 5 }

[[problems]]
objective = "mine.py:both"
lower = [-1, 0]
upper = [3, 1]
objectives = ["time", "profit"]
maximize = [false, true]

[[algorithms]]
name = "line"
method = "mine.py:line"
factors = { off = [0.4, 0, 0.2] }

[[algorithms]]
method = "nsga2"
fixed = { population = 10 }
"""
PROGRAM = """
import sys
shift, seed, path = float(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
rows = [(k + shift + seed % 7 / 100, 5 - k) for k in range(5)] + [(9, 9)]
if shift == 2:
    rows[1] = ("nan", 1)
open(path, "w").write("".join(f"{a}\\t{b}\\n" for a, b in rows))
"""


@pytest.fixture
def fronts(bench):
    bench.write("mine.py", MINE)
    bench.write("study.toml", STUDY)
    return bench


def summary(bench):
    return json.loads((bench.out / "summary.json").read_bytes())


def test_the_hypervolumes_are_those_of_the_saved_fronts(fronts):
    fronts.new_runs()
    runs, points = fronts.table(), fronts.table("fronts")
    assert list(points) == ["instance", "algorithm", "run", "time", "profit"]
    losses = points[["time", "profit"]].to_numpy() * [1, -1]
    pooled = losses[moocore.is_nondominated(losses)]
    scaled = (losses - pooled.min(axis=0)) / np.ptp(pooled, axis=0)
    own = points.groupby(["algorithm", "run"], sort=False).indices
    for run in runs.itertuples():
        expected = moocore.hypervolume(scaled[own[run.algorithm, run.run]], ref=[1.1, 1.1])
        assert run.hv == pytest.approx(expected)
    assert runs["reported_hv"].max() == 7
    found = summary(fronts)
    assert found["tuned"] == {"line": {"off": 0}}
    assert found["comparison"]["groups"] == found["indicators"]["hv"]["groups"]
    assert fronts.cli("anova", fronts.out, "--json").json == found["comparison"]
    by_gd = fronts.cli("anova", fronts.out, "--value", "gd", "--json").json
    assert by_gd["groups"] == found["indicators"]["gd"]["groups"]
    from_file = fronts.cli("anova", fronts.out / "runs.csv", "--value", "hv", "--json").json
    assert from_file["maximize"] and from_file["best"] == found["comparison"]["best"]
    again = fronts.cli("indicators", fronts.out, "--json")
    assert [run["hv"] for run in again.json["runs"]] == pytest.approx(list(runs["hv"]))
    sheet = fronts.cli("taguchi", fronts.out / "calibration.csv", "--json").json
    tuned = found["calibration"]["line"]["rounds"][0]["factors"][0]
    assert sorted(sheet["factors"][0]["sn"]) == pytest.approx(sorted(tuned["sn"]))


@pytest.mark.parametrize("response", ['"igd_plus"', '"qm"', "{ mid = 2, hv = 1 }"])
def test_another_response_reuses_the_stored_fronts(fronts, response):
    fronts.new_runs()
    before = fronts.table("fronts")
    fronts.edit("runs = 5", f"runs = 5, response = {response}")
    fronts.edit("replicates = 2", f"replicates = 2, response = {response}")
    assert fronts.new_runs() == 0 and fronts.table("fronts").equals(before)
    assert summary(fronts)["tuned"] == {"line": {"off": 0}}


def test_a_program_writes_a_point_a_line_and_nan_fails_that_run_alone(bench):
    bench.write("solver.py", PROGRAM)
    command = [sys.executable, "solver.py", "{shift}", "{seed}", "{output}"]

    def study(**problem):
        return wb.Study(
            problems=[{"objectives": 2, **problem}],
            algorithms=[{"name": "mine", "command": command, "factors": {"shift": [2, 1, 0]}}],
            calibration={"replicates": 1, "confirmations": 0},
            comparison={"runs": 2},
            folder=bench.folder,
        )

    result = study().run(bench.out, jobs=1)
    assert result.tuned == {"mine": {"shift": 0}} and list(result.runs["nps"]) == [5, 5]
    assert list(bench.table("calibration")["status"]) == ["no-cost", "ok", "ok"]
    assert list(study(maximize=True).run(bench.out, jobs=1).runs["nps"]) == [1, 1]


def test_calibrate_tunes_on_the_hypervolume():
    problem = wb.Problem(lambda x: (x[0], 1 - x[0] + x[1]), [0, 0], [1, 1], objectives=2)

    def method(settings, problem, seed, budget):
        return {"front": [problem.cost([x, settings["off"]]) for x in (0, 0.5, 1)]}

    tuned = wb.tuning.calibrate([problem] * 2, method, {"off": [0.3, 0.1, 0.2]}, evaluations=9)
    assert tuned.best == {"off": 0.1}


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (('"nsga2"', '"ga"'), "nsga2"),
        (("runs = 5", 'runs = 5, response = "rpd"'), "hv"),
        (("runs = 5", "runs = 5, response = { mdi = 1 }"), "mid"),
        (("replicates = 2", 'replicates = 2, response = "gd", sn = "larger"'), "a lower gd"),
        (("[false, true]", "[false]"), "maximize"),
        (("lower =", "reference = 1\nlower ="), "reference: is one cost"),
        (('name = "line"', 'name = "line"\nresult = "best"'), "result: names one cost"),
        (("[[algorithms]]", '[[problems]]\nname = "b"\n[[algorithms]]'), "a single cost"),
    ],
)
def test_a_fault_is_refused_before_any_run(fronts, edit, words):
    fronts.edit(*edit)
    done = fronts.run()
    assert done.status == 2 and words in done.err and not fronts.out.exists()


@pytest.mark.parametrize(
    "text",
    [
        "1 5\n2 8\n3 7\n",
        "\ufeff# front\r\ntime,profit\r\n1,5\r\n2.0D0,8\r\n\r\n",
        "Profit\tTime\n5\t1\n8\t2\n",
        "[1, 5],\n[2, 8]\n",
        'generation 7\n{"front": [[9, 9]]}\n{\n "front": [[2, 8],\n [1, 5]]\n}\nbye',
    ],
)
def test_a_front_as_programs_write_it(text):
    assert read_front(text, BOTH, is_file=True).front.tolist() == [[1, 5], [2, 8]]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("1 5 3\n2 8 4", "error"),
        ("1,5 2,5", "error"),
        ("1 5\n2", "error"),
        ("1 5\n2 ********", "no-cost"),
        ("1 5\n2 1.#INF", "no-cost"),
        ('{"front": [[1, null]]}', "no-cost"),
        ('{"front": [[1, 2], [3]]}', "error"),
        ('{"front": [[1, 2]', "error"),
        ('{"front": []}', "infeasible"),
        ("", "infeasible"),
    ],
)
def test_a_faulty_front_is_a_failed_run(text, status):
    outcome = read_front(text, BOTH, is_file=True)
    assert outcome.status == status and outcome.front is None


def test_printed_lines_of_numbers_may_be_a_log():
    assert "{output}" in read_front("1 5\n2 8", BOTH, is_file=False).message
    assert front_outcome([1, 5], BOTH).front.tolist() == [[1, 5]]


def test_a_front_is_not_taken_for_a_cost():
    outcome = read_cost('{"front": [[10, 0], [3, 4]], "elapsed": 0.6}')
    assert outcome.status == "unclear" and "objectives = 2" in outcome.message


def test_objectives_are_minimised_unless_told_otherwise(fronts):
    fronts.edit("maximize = [false, true]", "")
    assert wb.Study.load(fronts.file)._resolved.objectives == {"time": False, "profit": False}


def test_fronts_are_tuned_adaptively_and_repeatedly(fronts):
    fronts.edit("replicates = 2", 'tuner = "adaptive", runs = 30, repeats = 2')
    fronts.edit("[0.4, 0, 0.2]", "{ from = 0.0, to = 0.9 }")
    fronts.new_runs()
    found = summary(fronts)
    assert all(pick["off"] < 0.2 for pick in found["picks"]["line"])
    assert [group["n"] for group in found["indicators"]["igd"]["groups"]] == [2, 2]
