import os
import subprocess
import sys
import threading

import pytest

from workbench.runs.dependencies.fingerprint import Fingerprint
from workbench.runs.dependencies.named import NamedFiles

SCRIPT = """
import functools
import numpy as np
import numba
from dataclasses import dataclass

WEIGHTS, KINDS, UNUSED = np.array([1.0, 2.0]), {"a", "b", "c"}, 1

@dataclass
class Scale:
    factor: float = 3.0
    @property
    def twice(self):
        return 2 * self.factor

@numba.njit
def square(x):
    return x ** 2

@functools.cache
def offset(n=4):
    return n if n < 9 else offset(n - 1)

def make(shift):
    return lambda x: Scale().twice * square(x - shift) @ WEIGHTS + offset() + len(KINDS)

make.weight = 1.25
cost = functools.update_wrapper(functools.partial(make(5)), make)
"""


def of(script):
    module = type(sys)("script")
    sys.modules["script"] = module
    try:
        exec(script, vars(module))
        return Fingerprint(module.cost).digest
    finally:
        del sys.modules["script"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2.0]", "2.5]"),
        ('"c"', '"d"'),
        ("3.0", "3.5"),
        ("2 * self", "7 * self"),
        ("x ** 2", "x ** 4"),
        ("n=4", "n=5"),
        ("1.25", "1.5"),
        ("make(5)", "make(6)"),
        ("x - shift", "x + shift"),
    ],
)
def test_any_change_that_a_function_reaches_changes_its_fingerprint(old, new):
    assert of(SCRIPT.replace(old, new)) != of(SCRIPT)


def test_other_edits_and_other_processes_keep_it():
    assert of("# a comment\n\n" + SCRIPT.replace('"c"}, 1', '"c"}, 2')) == of(SCRIPT)
    documented = SCRIPT.replace("def square(x):", 'def square(x):\n    """Squared."""')
    assert of(
        documented.replace("n if n < 9 else", "(n\n if n < 9\n else").replace("n - 1)", "n - 1))")
    ) == of(SCRIPT)
    show = (
        "\nimport workbench.runs.dependencies.fingerprint as f; print(f.Fingerprint(cost).digest)"
    )
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", SCRIPT + show], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(printed) == 1


def test_what_cannot_be_fingerprinted_is_never_reused():
    lock = threading.Lock()
    assert Fingerprint(lambda: lock).digest != Fingerprint(lambda: lock).digest


def test_files_are_found_through_the_names_in_a_command(tmp_path):
    files = {
        "solve.m": "y = helper(load('data.mat'))",
        "helper.m": "",
        "other.m": "",
        "data.mat": "",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    found = NamedFiles(tmp_path)
    found.follow("solve({rate}, {seed})", tmp_path)
    assert {path.name for path in found.inputs} == {"solve.m", "helper.m"}
    assert {path.name for path in found.others} == {"data.mat"}
