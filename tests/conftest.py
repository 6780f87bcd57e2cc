import json
import os
import shlex
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from workbench.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent


@pytest.fixture
def cli(capsys):
    """Run the command in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Finished(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def answer(cli):
    """Run a command and, if it stops with a list of commands, the first of them."""

    def run(*arguments):
        done = cli(*arguments)
        offered = [line for line in done.err.splitlines() if line.startswith("workbench ")]
        if done.status != 2 or not offered:
            return done
        words = shlex.split(offered[0], posix=os.name != "nt")[1:]
        return cli(*(word.strip('"') if os.name == "nt" else word for word in words))

    return run
