import contextlib
import json
import math
import sys

import psutil
import pytest

from workbench import InputError
from workbench.runs.adapters.program import ProgramAdapter
from workbench.runs.instance import Instance
from workbench.solver import Budget


def run(folder, code, *arguments, timeout=None, **settings):
    (folder / "solver.py").write_text(code, encoding="utf-8")
    command = ProgramAdapter([sys.executable, "solver.py", *arguments], folder, timeout=timeout)
    return command.run(settings, Instance("p; echo $HOME"), 7, Budget(evaluations=500))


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
        program = ProgramAdapter(arguments, tmp_path)
        program.check(settings)
        program.check_data(settings, {}, ())


def test_the_result_is_read_from_a_fresh_output_file_and_not_from_stdout(tmp_path):
    code = "import sys; open(sys.argv[1], 'x').write('cost=4.5 moves=7'); print(99)"
    for _ in range(2):
        outcome = run(tmp_path, code, "{output}")
        assert (outcome.cost, outcome.measures) == (4.5, {"moves": 7})
    assert "wrote no file" in run(tmp_path, "print(99)", "{output}").message


def test_a_factor_named_output_keeps_its_placeholder(tmp_path):
    assert run(tmp_path, "import sys; print(sys.argv[1])", "{output}", output=3).cost == 3
