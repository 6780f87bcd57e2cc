import json

import pandas as pd
import pytest
from pypdf import PdfReader


@pytest.fixture
def instances(root):
    return root / "studies" / "instances"


def test_check_accepts_what_solve_prints(cli, instances, tmp_path):
    arguments = instances / "elsp.toml", "--set", "model=common-cycle", "--json"
    solved = cli("solve", *arguments)
    assert solved.status == 0
    assert {"cost", "feasible", "violations", "breakdown", "bound", "gap"} < set(solved.json)
    assert set(solved.json["options"]["joint"]) == {"cost", "cycle_time", "rates", "feasible"}
    (tmp_path / "plan.json").write_text(solved.out, encoding="utf-8")
    assert cli("check", *arguments, tmp_path / "plan.json").json["cost"] == solved.json["cost"]


def test_an_infeasible_plan_gives_status_1_and_its_violations(cli, instances):
    done = cli("check", instances / "elsp.toml", instances.parent / "published/elsp-published.json")
    assert done.status == 1
    assert "overlap by 0.001" in done.out
    assert "2,831.22" in done.out


def test_the_workbook_holds_every_table_and_balances(cli, instances, tmp_path):
    arguments = "--method", "ga", "--evaluations", 100, "--out", tmp_path, "--format", "pdf"
    done = cli("solve", instances / "multiplant.toml", *arguments)
    assert (done.status, "Plant 3" in done.out) == (0, True)
    sheets = pd.read_excel(tmp_path / "plan.xlsx", sheet_name=None, engine="calamine")
    assert {"purchases", "material-stock", "shortfalls", "transfers", "vehicles"} < set(sheets)
    made, delivered = (
        sheets[name].iloc[:, 2:].sum().sum() for name in ("production", "deliveries")
    )
    assert made == delivered + sheets["product-stock"]["6"].sum()
    checked = cli("check", instances / "multiplant.toml", tmp_path / "plan.json", "--json")
    assert checked.json["cost"] == pytest.approx(sheets["breakdown"]["Cost"].iloc[-1])


def test_an_earlier_plan_is_kept(cli, instances, tmp_path):
    arguments = instances / "elsp.toml", "--set", "model=common-cycle", "--out", tmp_path
    assert "kept in" not in cli("solve", *arguments, "--format", "pdf").err
    first = {n: (tmp_path / n).read_bytes() for n in ("plan.json", "plan.xlsx", "report.pdf")}
    done = cli("solve", *arguments, "--format", "pdf", "--method", "ga", "--evaluations", 10)
    assert f"kept in {tmp_path / 'earlier' / '1'}" in done.err
    assert {path.name: path.read_bytes() for path in tmp_path.glob("earlier/*/*")} == first
    assert (tmp_path / "plan.json").read_bytes() != first["plan.json"]


@pytest.mark.parametrize("out", [".", "plans", "new/deeper", "new/..", "study.sqlite"])
def test_a_studys_folder_is_left_alone(cli, instances, tmp_path, monkeypatch, out):
    (tmp_path / "plans").mkdir()
    (tmp_path / "study.sqlite").touch()
    monkeypatch.chdir(tmp_path)
    done = cli("solve", instances / "elsp.toml", "--out", out)
    assert (done.status, done.out, "--out" in done.err) == (2, "", True)
    assert {path.name for path in tmp_path.rglob("*")} == {"plans", "study.sqlite"}


def test_names_stay_text_in_every_output(cli, instances, tmp_path):
    names = ["=A1", "GA_$x^ [red]", "#let 5% & Größe"]
    text = (instances / "elsp.toml").read_text(encoding="utf-8")
    for number, name in enumerate(names, 1):
        text = text.replace(f'name = "{number}"', f'name = "{name}"')
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    arguments = "--method", "abc", "--evaluations", 5000, "--out", tmp_path, "--format", "pdf"
    done = cli("solve", tmp_path / "a.toml", *arguments)
    printed = "".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages)
    assert all(name in done.out and name in printed for name in names)
    assert (
        pd.read_excel(tmp_path / "plan.xlsx", "items", engine="calamine")["Item"].tolist() == names
    )
    assert [*json.loads((tmp_path / "plan.json").read_text(encoding="utf-8"))["rates"]] == names
    drawn = {path.stem for path in (tmp_path / "figures").iterdir()}
    assert drawn == {"breakdown", "gantt", "stock", "operating-costs"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "operating_cost"], "--set: cannot read"),
        (["--set", "operating_costs=5"], "did you mean 'operating_cost'"),
        (["--set", "operating_cost=1,5"], "should be a valid number"),
        (["--set", "model=eslp"], "did you mean 'elsp'"),
        (["--set", "max_batches=2"], "no plan can be feasible"),
        (["--set", "items=absent.csv"], "no such file"),
        (["--method", "gaa"], "did you mean 'ga'"),
        (["--time-limit", "nan"], "time limit"),
        (["--evaluations", "10"], "the exact method takes a time limit only"),
        (["--method", "ga", "--evaluations", "0"], "evaluations"),
    ],
)
def test_bad_input_gives_status_2_and_one_message(cli, instances, arguments, words):
    done = cli("solve", instances / "elsp.toml", *arguments)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert words in done.err
