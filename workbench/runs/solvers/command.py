"""Any program as a solver. No shell is involved, so each argument arrives as it is."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

from workbench.errors import InputError, suggestion
from workbench.runs.catalog import MESSAGE_LENGTH, Case, timed_out
from workbench.runs.job import Outcome, Settings
from workbench.runs.processes import kill_tree
from workbench.runs.solvers.answers import from_cost
from workbench.runs.solvers.printed import last_number
from workbench.solver import Budget

RESERVED = ("seed", "budget", "problem", "instance")
_PLACEHOLDER = re.compile(r"\{(\{[^{}]*\})\}|\{([^{}]*)\}")
_TAIL_BYTES = 1_000_000


@dataclass(frozen=True)
class Command:
    arguments: Sequence[str]
    folder: Path
    timeout: float | None = None
    stops_itself = True

    def __call__(self, settings: Settings, case: Case, seed: int, budget: Budget | None) -> Outcome:
        limit = next(iter(budget.to_dict().values())) if budget else None
        given = {
            "seed": seed,
            "budget": limit,
            "problem": case.name,
            "instance": case.instance or "",
        }
        arguments = self.filled({**settings, **given})
        # Files rather than pipes: a child that outlives the program cannot hold them open on us.
        with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            status = self._run(arguments, stdout, stderr)
            printed = _tail(stdout)
            output = "\n".join(
                f"{name}:\n{text.rstrip()[-MESSAGE_LENGTH:]}"
                for name, text in (("stdout", printed), ("stderr", _tail(stderr)))
                if text.strip()
            )
        if status is None:
            return timed_out(self.timeout or 0, output)
        outcome = _outcome(status, printed)
        if outcome.status == "ok":
            return outcome
        return replace(outcome, message=f"{outcome.message}\n{output}".rstrip())

    def _run(self, arguments: list[str], stdout: IO[bytes], stderr: IO[bytes]) -> int | None:
        """The exit status, or None after a timeout."""
        process = subprocess.Popen(
            arguments,
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            start_new_session=True,  # its own group, which Ctrl-C does not reach
        )
        try:
            return process.wait(self.timeout)
        except subprocess.TimeoutExpired:
            return None
        finally:
            if process.poll() is None:
                kill_tree(process.pid)
                if sys.platform != "win32":  # the group also holds children whose parent is gone
                    with contextlib.suppress(OSError):
                        os.killpg(process.pid, signal.SIGKILL)
                process.wait()

    @property
    def placeholders(self) -> set[str]:
        matches = (match for word in self.arguments for match in _PLACEHOLDER.finditer(word))
        return {match[2] for match in matches if match[2]}

    def filled(self, values: Mapping[str, Any]) -> list[str]:
        """The arguments with each {name} replaced, and the program found."""

        def fill(match: re.Match[str]) -> str:
            return match[1] or (_text(values[match[2]]) if match[2] in values else match[0])

        program, *rest = (_PLACEHOLDER.sub(fill, word) for word in self.arguments)
        program = self._find(program)
        if program.lower().endswith((".bat", ".cmd")) and re.search(r'[&|<>^%!"\n]', "".join(rest)):
            raise InputError(
                "Windows reads & | < > ^ % ! and \" in a batch file's arguments as commands; "
                "call the program itself"
            )
        return [program, *rest]

    def _find(self, program: str) -> str:
        beside = str(self.folder / program)
        has_folder = Path(program).name != program
        found = (
            shutil.which(beside) if has_folder else shutil.which(program) or shutil.which(beside)
        )
        # Before Python 3.12, `which` adds no extension to a path on Windows.
        if found := found or shutil.which(f"{beside}.exe"):
            return str(Path(found).absolute())
        if program in ("python", "python3"):
            return sys.executable
        if Path(beside).is_file():
            raise InputError(f"'{program}' cannot be run by itself; put its interpreter before it")
        hint = "; give each argument as a string of its own" if " " in program else ""
        raise InputError(f"no program '{program}' on the PATH or in {self.folder}{hint}")

    def check(self, settings: Settings) -> None:
        for name in RESERVED:
            if name in settings:
                raise InputError(f"the study itself fills in {{{name}}}; rename that parameter")
        known = [*settings, *RESERVED]
        for name in sorted(self.placeholders.difference(known)):
            if name.strip().isidentifier():
                raise InputError(
                    f"the command uses {{{name}}}, which is no factor or fixed setting "
                    f"(write {{{{{name}}}}} for plain braces); {suggestion(name, known)}"
                )
        if any("\0" in word for word in self.filled(settings)):
            raise InputError("the command holds a NUL character; remove it")

    def prepare(self, case: Case) -> None:
        """A program starts afresh in each run."""


def _outcome(status: int, printed: str) -> Outcome:
    if status < 0:
        return Outcome("crashed", message=f"the program was ended by signal {-status}")
    if status > 0:
        return Outcome("error", message=f"the program ended with exit status {status}")
    try:
        cost, line = last_number(printed)
    except ValueError as error:
        return Outcome("error", message=str(error))
    outcome = from_cost(cost)
    return replace(outcome, message=outcome.message or f"Read the cost {cost:.10g} from “{line}”.")


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(
        int(value) if isinstance(value, float) and value % 1 == 0 and value < 1e15 else value
    )


def _tail(file: IO[bytes]) -> str:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
    return file.read().decode("utf-8", errors="replace")
