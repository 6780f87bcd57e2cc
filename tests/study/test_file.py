import pytest

import workbench as wb

PROGRAM = '\n[[algorithms]]\nname = "P"\ncommand = ["python", "costs.py", "{seed}", %s]\n'


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("budget", "budgt", "unknown key 'budgt'; did you mean 'budget'"),
        ("evaluations = 60", "evaluations = -1", "budget: evaluations"),
        ("budget = { evaluations = 60 }", "", "algorithms[1]: needs a budget"),
        ("runs = 4", "runs = 4.5", "comparison.runs"),
        ("runs = 4", "runs = 4, alpha = 5", "comparison.alpha"),
        ("runs = 4", "runs = 4_000_000", "past the limit of 2,000,000"),
        ("runs = 4", 'problems = ["bowel"]', "comparison.problems: there is no problem"),
        ("replicates = 2", 'sn = "smaler"', "did you mean 'smaller'"),
        ("replicates = 2", 'sn = "larger"', "calibration: sn"),
        ("costs.py:bowl", "cost.py:bowl", "problems[1]: objective"),
        ("costs.py:bowl", "costs.py:bowel", "did you mean 'bowl'"),
        ("costs.py:bowl", "costs.py", "costs.py:rastrigin"),
        ("lower = [-5, -5]", "lower = [-5]", "problems[1]: lower, upper"),
        ("lower = [-5, -5]", 'lower = ["-5", true]', "lower, upper: should be lists of numbers"),
        ("lower =", "integer = [true, [1]]\nlower =", "integer: should be"),
        ("lower =", f"depends = ['{'a' * 300}']\nlower =", "check the path"),
        ("lower = [-5, -5]", "", "lower: this key is missing"),
        ('objective = "costs.py:bowl"', 'instance = "none.toml"', "instance: there is no"),
        ('method = "ga"', 'method = "gaa"', "algorithms[1]: method: 'gaa' is unknown"),
        ('method = "ga"', "", "method, command"),
        ('method = "ga"', 'method = "costs.py:bowl"', "(settings, problem, seed, budget)"),
        ('method = "ga"', 'command = "python costs.py"', "command: should be a list"),
        ('method = "ga"', 'command = ["python", "solver.py"]', "command: there is no"),
        ("population = [4, 8]", "populaton = [4, 8]", "did you mean 'population'"),
        ("population = [4, 8]", "population = [4, 1]", "factors: population: should be"),
        ("population = [4, 8]", "population = 4", "factors.population"),
        ("fixed = { population = 5 }", 'design = "none.toml"', "algorithms[2]: design"),
        ("fixed = { population = 5 }", "fixed = { inertia = -1 }", "fixed: inertia"),
        ('name = "PSO"', 'name = "GA"', "algorithms[2].name: 'GA' stands twice"),
        (
            "population = 5 }",
            "population = 5 }" + PROGRAM % '"{instance}"',
            "no problem has an `instance`",
        ),
    ],
)
def test_a_fault_is_refused_before_any_run(bench, old, new, words):
    bench.edit(old, new)
    done = bench.run()
    assert done.status == 2 and not done.out and not bench.out.exists()
    assert words in done.err and "study.toml" in done.err and len(done.err.splitlines()) == 1


def test_a_fault_in_a_design_or_an_objective_names_that_file(bench):
    bench.write("design.toml", "[factors]\ninertia = [0.5, -1]")
    bench.edit("fixed = { population = 5 }", 'design = "design.toml"')
    assert "design.toml: inertia" in bench.run().err
    bench.edit("-1", "1", "design.toml")
    bench.write("costs.py", "\nimport no_such_module")
    assert "costs.py, line 2: ModuleNotFoundError" in bench.run().err


def test_a_huge_folder_is_not_read_through(bench, monkeypatch):
    monkeypatch.setattr("workbench.runs.dependencies.files.MAX_FOLDER_ENTRIES", 1)
    bench.edit("lower =", 'depends = ["."]\nlower =')
    assert "problems[1]: depends" in bench.run().err


def test_every_bundled_study_loads(root):
    files = sorted((root / "studies").glob("*.toml"))
    assert len(files) >= 6
    assert all("algorithms=['" in repr(wb.Study.load(file)) for file in files)


def test_a_dry_run_counts_and_writes_nothing(bench, in_process):
    done = bench.run("--dry-run")
    assert done.status == 0 and not bench.out.exists()
    assert "up to 22 runs: 8 of calibration" in done.out and "Estimated time: about" in done.out
    bench.edit("+ 1", "+ missing", "costs.py")
    assert "NameError" in bench.run("--dry-run").err
