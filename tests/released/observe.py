"""What a user sees, through public names alone. `record.py` stores it, and the tests compare."""

import csv
import functools
import inspect
import itertools
import json
import os
import shutil
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import typer.main

import workbench as wb

HERE = Path(__file__).parent
STUDIES = HERE.parent.parent / "studies"
TABLES = ("runs.csv", "calibration.csv", "confirmation.csv", "failures.csv")


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [{key: _cell(text) for key, text in row.items()} for row in csv.DictReader(file)]


def _cell(text):
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def differences(old, new, rel=1e-9, at=""):
    """Where `new` lacks or changes something of `old`. It may have more keys and warnings."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{at}/{key} is gone"
            elif key == "verdict" and isinstance(value, str) and new[key].startswith(value):
                continue  # it may go on to say what it holds for
            elif key in ("warnings", "notes"):
                yield from (f"{at}/{key} lacks {text!r}" for text in value if text not in new[key])
            else:
                yield from differences(value, new[key], rel, f"{at}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, rel, f"{at}/{index}")
    elif new != (pytest.approx(old, rel=rel, abs=1e-12) if isinstance(old, float) else old):
        yield f"{at} was {old!r}, and is {new!r}"


# Costs. The functions only add and multiply, in a set order, so every platform rounds alike.


def valley(x):
    total = 1.0
    for a, b in itertools.pairwise(x):
        total += 10 * (b - a * a) * (b - a * a) + (1 - a) * (1 - a)
    return total


def profit(points):
    a, b, c, d = points.T
    return a * (31 - a) + b * (17 - b) + c * (23 - c) + 0.25 * a * d


def capacity(points):
    a, b, c, d = points.T
    return np.column_stack([a + b + c + d - 30, 2 * a - c - 12])


@functools.cache
def problem(name):
    if name == "plain":
        return wb.Problem(valley, [-2] * 5, [3] * 5)
    if name == "constrained":
        options = {"vectorized": True, "maximize": True, "constraints": capacity}
        return wb.Problem(profit, [0] * 4, [20] * 4, integer=[True, True, False, False], **options)
    return wb.models.load_instance(STUDIES / "instances" / f"{name}.toml").problem()


PROBLEMS = ("plain", "constrained", "multiplant", "elsp")
BUDGETS = ({"evaluations": 1_234}, {"iterations": 12})
VARIANTS = (
    ("GA", {}),
    ("GA", {"mutation": "segment"}),
    ("PSO", {}),
    ("PSO", {"inertia_decay": 0.05}),
    ("PSO", {"velocity_limit": 0.1}),
    ("ABC", {}),
    ("ABC", {"neighbour": "segment"}),
    ("ABC", {"limit": 3}),  # low enough for scouts
    ("SA", {}),
    ("SA", {"initial_temperature": 50, "final_temperature": 1, "cooling": 0.75, "chains": 3}),
    ("ICA", {}),
)


def searches(name):
    found = {}
    for method, settings in VARIANTS:
        for budget in BUDGETS:
            result = wb.minimize(problem(name), getattr(wb, method)(**settings), seed=5, **budget)
            label = " ".join([method, *(f"{k}={v}" for k, v in (settings | budget).items())])
            found[label] = {
                "cost": result.cost if result.feasible else None,
                "violation": result.violation,
                "evaluations": result.evaluations,
                "iterations": result.iterations,
            }
    return found


@functools.cache
def calibration():
    factors = {"population": [8, 16, 32], "inertia": [0.3, 0.5, 0.7], "social": [0.5, 1.0, 2.0]}
    options = {"replicates": 3, "rounds": 2, "confirmations": 6, "evaluations": 300, "seed": 11}
    return wb.tuning.calibrate(problem("plain"), wb.PSO, factors, **options)


def calibration_costs():
    found = calibration()
    return {
        "best": found.best,
        "runs": found.runs,
        "last round": found.analysis.to_dict()["rows"],
        "confirmed means": found.confirmation["mean"].tolist(),
    }


def sampler(settings, problem, seed, budget):
    if seed % 5 == 0:
        return float("nan")
    shares = np.random.default_rng(seed).random(len(problem.lower))
    return {"x": problem.lower + shares * (problem.upper - problem.lower)}


@functools.cache
def small_study():
    """The study, its result, and what its files hold. Several pins share it, as it is slow."""
    study = wb.Study(
        problems=[{"name": "valley", "objective": problem("plain"), "reference": 1}],
        algorithms=[
            {"method": "ga", "factors": {"population": [8, 24], "mutation_rate": [0.2, 0.9]}},
            {"method": sampler},
        ],
        budget={"evaluations": 200},
        calibration={"replicates": 2, "confirmations": 5},
        comparison={"runs": 8},
        seed=4,
    )
    with tempfile.TemporaryDirectory() as folder:
        style = wb.plots.FigureStyle(formats=("svg",))
        result = study.run(folder, jobs=1, style=style, quiet=True)
        files = {name: read_rows(Path(folder, name)) for name in TABLES}
        return study, result, files | {"summary.json": read_json(Path(folder, "summary.json"))}


def study_costs():
    _, result, files = small_study()
    keys = ("algorithm", "seed", "cost", "status")
    runs = {name: [{key: row[key] for key in keys} for row in files[name]] for name in TABLES[:3]}
    return {"tuned": result.tuned, **runs}


COSTS = {name: functools.partial(searches, name) for name in PROBLEMS}
COSTS |= {"calibrate": calibration_costs, "study": study_costs}


# The interface. Each name has a list of facts, worded so that an addition takes none away.


def commands(cli):
    """From the parser itself, since `--help` does not say what may be repeated."""
    with mock.patch.object(typer.main, "get_command", wraps=typer.main.get_command) as build:
        cli("--help")
    found = {}
    for name, command in typer.main.get_command(build.call_args.args[0]).commands.items():
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        for one in command.params:
            facts = ["switch" if getattr(one, "is_flag", False) else "value"]
            facts += ["repeatable"] * (one.multiple or one.nargs == -1)
            facts += ["optional"] * (not one.required)
            labels = [f"argument {arguments.index(one) + 1}"] if one in arguments else one.opts
            found |= {f"{name} {label}": facts for label in labels}
        found[name] = [f"needs {sum(one.required for one in command.params)} argument(s)"]
    return found


def parameters(function):
    facts, needed = [], []
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        if one.kind <= one.POSITIONAL_OR_KEYWORD:
            facts.append(f"{one.name} at {place}")
        if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY):
            facts.append(f"{one.name} by keyword")
        if one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            facts.append(one.kind.description)
        elif one.default is one.empty:
            needed.append(one.name)
        else:
            facts.append(f"{one.name} = {one.default!r}")
    return [f"needs ({', '.join(needed)})", *facts]


# Only the package builds these, from internal parts.
RESULTS = ("Result", "Calibration", "Comparison", "OneInstance", "SeveralInstances")


def names(cli):
    found = {}
    for module in (wb, wb.tuning, wb.stats, wb.plots, wb.models):
        for name in module.__all__:
            value, label = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value):
                bases = (wb.Algorithm, wb.stats.Comparison, ValueError, RuntimeError, Exception)
                found[label] = ["class", *(f"is {b.__name__}" for b in bases if b in value.__mro__)]
                if name not in RESULTS and not issubclass(value, Exception):
                    found[label] += parameters(value)
                for method, member in inspect.getmembers(value, inspect.isroutine):
                    if not method.startswith("_") and callable(member) and not _inherited(member):
                        found[f"{label}.{method}"] = parameters(member)
            else:
                found[label] = parameters(value) if callable(value) else ["module"]
    return found


def _inherited(member):
    return not getattr(member, "__module__", "").startswith("workbench")


def handed_over():
    """What the package passes to a user's algorithm and function."""
    seen = {}

    class Spy(wb.Algorithm):
        def search(self, run):
            seen["run"] = run
            run.evaluate(run.uniform(2))
            yield

    def spy(settings, problem, seed, budget):
        seen.update(problem=problem, budget=budget)
        return settings["a"]

    wb.minimize(problem("plain"), Spy(), iterations=1)
    wb.tuning.calibrate(problem("plain"), spy, {"a": [1, 2]}, evaluations=1, confirmations=0)
    return seen


def documented():
    """Each object that a user gets, with the attributes that the manual or a docstring names."""
    study, result, _ = small_study()
    seen = handed_over()
    one, several = (
        wb.stats.compare(pd.read_csv(STUDIES / "published" / f"{name}-runs.csv"))
        for name in ("multiplant", "elsp")
    )
    model = wb.models.load_instance(STUDIES / "instances/common-cycle.toml")
    solution = wb.models.solve(model)
    box = "cost lower upper integer vectorized maximize constraints"
    compared = "best verdict warnings groups letters instances algorithms ranking failures"
    analysed = (
        "best predicted_mean predicted_sn response_table to_dict factors sn_kind target sn_anova "
        "replicate_anova interactions warnings notes"
    )
    return {
        "Problem": (problem("plain"), box),
        "Result": (
            wb.minimize(problem("plain"), wb.PSO(), iterations=2),
            "cost x feasible violation evaluations iterations history",
        ),
        "search's run": (seen["run"], "uniform evaluate rng lower upper integer progress"),
        "function's problem": (seen["problem"], "cost lower upper integer maximize"),
        "function's budget": (seen["budget"], "evaluations iterations seconds"),
        "Study.run()": (result, "tuned calibrations comparison runs warnings folder"),
        "Study.dry_run()": (study.dry_run(jobs=1), "runs seconds warnings"),
        "Calibration": (calibration(), "best analysis confirmation runs warnings"),
        "Calibration.analysis": (calibration().analysis, analysed),
        "analyse_sheet()": (wb.tuning.analyse_sheet(STUDIES / "examples/pso-sheet.csv"), analysed),
        "Design": (wb.tuning.Design({"a": [1, 2]}), "factors rows array full_name description"),
        "OneInstance": (one, f"{compared} pairs anova welch levene kruskal shapiro"),
        **{
            f"OneInstance.{test}": (getattr(one, test), " ".join(keys))
            for test, keys in one.to_dict().items()
            if test in ("anova", "welch", "levene", "kruskal", "shapiro")
        },
        "SeveralInstances": (several, f"{compared} friedman means ranks"),
        "SeveralInstances.friedman": (several.friedman, " ".join(several.to_dict()["friedman"])),
        "FigureStyle": (wb.plots.FigureStyle(), "width font_size formats"),
        "load_instance()": (model, "problem decode check"),
        "solve()": (solution, "plan checked bound gap optimal"),
        "check()": (model.check(solution.plan), "cost feasible violations breakdown"),
    }


def attributes(cli):
    found = {}
    for owner, (value, listed) in documented().items():
        for name in filter(functools.partial(hasattr, value), listed.split()):
            member = getattr(value, name)
            if isinstance(member, pd.DataFrame):
                facts = ["DataFrame", *(f"column {column}" for column in member)]
            elif inspect.ismethod(member) and name != "cost":
                facts = parameters(member)
            else:
                kinds = (bool, int, float, str, list, dict, np.ndarray, Path, np.random.Generator)
                facts = [kind.__name__ for kind in kinds if isinstance(member, kind)][:1]
            found[f"{owner}.{name}"] = facts
    return found


def key_paths(value, at=""):
    if isinstance(value, list):
        return sorted({path for item in value for path in key_paths(item, f"{at}[]")})
    if isinstance(value, dict):
        below = (key_paths(item, f"{at}.{key}") or [f"{at}.{key}"] for key, item in value.items())
        return sorted(path for paths in below for path in paths)
    return []


def json_keys(cli):
    with tempfile.TemporaryDirectory() as folder:
        # Two factors leave room for an interaction and an error term, which four on L9 do not.
        sheet, plan = Path(folder, "sheet.csv"), Path(folder, "plan.json")
        full = STUDIES / "examples/pso-sheet.csv"
        pd.read_csv(full).drop(columns=["social", "inertia"]).to_csv(sheet, index=False)
        printed = {
            "anova, one instance": cli(
                "anova", STUDIES / "published/multiplant-runs.csv", "--json"
            ),
            "anova, several": cli("anova", STUDIES / "published/elsp-runs.csv", "--json"),
            "taguchi, four factors": cli("taguchi", full, "--json"),
            "taguchi, two factors": cli("taguchi", sheet, "--json"),
        }
        search = ("--method", "ga", "--evaluations", 200)
        for name, flags in {"common-cycle": (), "elsp": search, "wagner-whitin": ()}.items():
            instance = STUDIES / "instances" / f"{name}.toml"
            printed[f"solve {name}"] = solved = cli("solve", instance, *flags, "--json")
            plan.write_text(solved.out, encoding="utf-8")
            printed[f"check {name}"] = cli("check", instance, plan, "--json")
    found = {name: json.loads(done.out) for name, done in printed.items()}
    found["summary.json"] = small_study()[2]["summary.json"]
    return {name: key_paths(value) for name, value in found.items()}


def columns(cli):
    return {name: list(small_study()[2][name][0]) for name in TABLES}


INTERFACE = {part.__name__: part for part in (commands, names, attributes, json_keys, columns)}


def copy_study(source, scratch):
    """Gives the copy, and a PATH on which `python` is the study's stand-in for an interpreter."""
    folder = shutil.copytree(source, scratch / "study")
    # Outside the study's folder, as a real one is.
    programs = (folder / "interpreter").rename(scratch / "programs")
    (programs / "python").chmod(0o755)
    return folder, f"{programs}{os.pathsep}{os.environ['PATH']}"
