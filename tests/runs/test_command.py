import contextlib
import json
import math
import sys

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench import InputError
from workbench.runs.catalog import Case
from workbench.runs.solvers.command import Command
from workbench.runs.solvers.printed import last_number
from workbench.solver import Budget


def run(folder, code, *arguments, timeout=None, **settings):
    (folder / "solver.py").write_text(code, encoding="utf-8")
    command = Command([sys.executable, "solver.py", *arguments], folder, timeout)
    return command(settings, Case("p; echo $HOME"), 7, Budget(evaluations=500))


@pytest.mark.parametrize(
    ("output", "cost"),
    [
        ("iteration 1: 9.5\nbest = -1.25e+03\n\n", -1250),
        ("ans =\r\n\r\n   12.5000\r\n", 12.5),
        ("[1] 42", 42),
        ("seed 7\nSolving...123.4", 123.4),
        ("  0.15D+03", 150),
        ("The cost is 7.\nDone with run2", 7),
        ("\x1b[32m3.5\x1b[0m", 3.5),
        ("cost −4", -4),
        ("7,3,12.5", 12.5),
        ("np.float64(0.25)", 0.25),
        ("1\x002\x00.\x005\x00\n\x00", 12.5),
        ("step 3 cost -Inf", -math.inf),
        ("5 (information: none)", 5),
    ],
)
def test_the_last_printed_number_is_the_cost(output, cost):
    assert last_number(output)[0] == cost


@given(st.floats(allow_nan=False), st.sampled_from(["{!r}", "{:.17e}", "{:.17G}"]))
def test_any_printed_double_reads_back(value, style):
    assert last_number(f"run 12 of 20\ncost: {style.format(value)}\n")[0] == value


@pytest.mark.parametrize("output", ["step 3: nan", "3 NaN", "1\n[1] NA", "2 -nan(ind)", "1.#INF"])
def test_no_earlier_number_is_taken_for_nan(output):
    assert not math.isfinite(last_number(output)[0])


@pytest.mark.parametrize(
    "output",
    [
        "cost 1,234.5",
        "12,5",
        "1.234,5",
        "1,234,567",
        "none",
        "9.5\nElapsed time is 0.53 seconds.\n",
        "1.0e+03 *\n\n  1.2345\n",
        "12.5 + 0.0000i",
        "numeric(0)",
        "0.1234567-100",
        "1'234.5",
    ],
)
def test_an_unclear_number_is_never_guessed(output):
    with pytest.raises(ValueError, match="printed"):
        last_number(output)


def test_arguments_arrive_as_typed(tmp_path):
    code = "import json, sys; json.dump(sys.argv[1:], open('seen', 'w')); print(1)"
    words = ["{problem}", "-s{seed}", "{budget}", "{text}", "{on}", '{"k": {size}}', "{{seed}}"]
    outcome = run(tmp_path, code, *words, text="{seed} `a` 'b'", on=True, size=3)
    assert outcome.cost == 1
    assert json.loads((tmp_path / "seen").read_bytes()) == [
        "p; echo $HOME", "-s7", "500", "{seed} `a` 'b'", "true", '{"k": 3}', "{seed}",
    ]  # fmt: skip


def test_a_failing_program_keeps_its_output_and_gives_no_cost(tmp_path):
    outcome = run(tmp_path, "import sys; print(5); sys.exit('no licence')")
    assert outcome.status == "error" and math.isnan(outcome.cost)
    assert "exit status 1" in outcome.reason and "no licence" in outcome.message


def test_a_timeout_ends_the_whole_tree(tmp_path):
    code = """
import subprocess, sys, time
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
print(child.pid, flush=True)
time.sleep(600)
"""
    outcome = run(tmp_path, code, timeout=2)
    assert outcome.status == "timeout"
    with contextlib.suppress(psutil.NoSuchProcess):
        child = psutil.Process(int(outcome.message.split()[-1]))
        psutil.wait_procs([child], timeout=2)
        assert child.status() == psutil.STATUS_ZOMBIE


@pytest.mark.parametrize(
    ("arguments", "settings", "words"),
    [
        ([sys.executable, "{rte}"], {"rate": 1}, "did you mean 'rate'"),
        ([sys.executable], {"seed": 1}, "rename"),
        (["python solver.py"], {}, "a string of its own"),
    ],
)
def test_a_faulty_command_is_refused(tmp_path, arguments, settings, words):
    with pytest.raises(InputError, match=words):
        Command(arguments, tmp_path).check(settings)
