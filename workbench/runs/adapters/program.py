"""Any program as an algorithm. No shell is involved, so each argument arrives as it is."""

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
from workbench.runs.adapters.adapter import Adapter
from workbench.runs.adapters.cost import quoted_line, read_cost
from workbench.runs.instance import Instance
from workbench.runs.job import MESSAGE_LENGTH, Outcome, Settings
from workbench.runs.processes import kill_tree
from workbench.solver import Budget

RESERVED = ("seed", "budget", "problem", "instance")
_PLACEHOLDER = re.compile(r"\{(\{[^{}]*\})\}|\{([^{}]*)\}")
_TAIL_BYTES = 1_000_000


@dataclass(frozen=True)
class ProgramAdapter(Adapter):
    """`arguments` is the command, which runs in `folder`."""

    arguments: Sequence[str]
    folder: Path
    is_program = True

    def run(
        self, settings: Settings, instance: Instance, seed: int, budget: Budget | None
    ) -> Outcome:
        given = {
            "seed": seed,
            "budget": next(iter(budget.to_dict().values())) if budget else None,
            "problem": instance.name,
            "instance": instance.file or "",
        }
        if "output" in settings or "output" not in self.placeholders:
            return self._outcome({**settings, **given}, None)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            file = Path(folder, "result.txt")
            return self._outcome({**settings, **given, "output": file}, file)

    def _outcome(self, values: Mapping[str, Any], file: Path | None) -> Outcome:
        # Files rather than pipes: a child that outlives the program cannot hold them open on us.
        with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            status = self._run(self.filled(values), stdout, stderr)
            texts = {"stdout": _tail(stdout), "stderr": _tail(stderr)}
        if file and file.is_file():
            with file.open("rb") as written:
                texts["{output}"] = _tail(written)
        shown = "\n".join(
            f"{name}:\n{text.rstrip()[-MESSAGE_LENGTH:]}"
            for name, text in texts.items()
            if text.strip()
        )
        if status is None:
            return Outcome.of_timeout(self.timeout or 0, shown)
        outcome = self._read(status, texts.get("{output}" if file else "stdout"))
        if outcome.status in ("ok", "unclear"):
            return outcome
        return replace(outcome, message=f"{outcome.message}\n{shown}".rstrip())

    def _read(self, status: int, text: str | None) -> Outcome:
        if status < 0:
            return Outcome("crashed", message=f"the program was ended by signal {-status}")
        if status > 0:
            return Outcome("error", message=f"the program ended with exit status {status}")
        if text is None:
            return Outcome("error", message="the program wrote no file at the path {output}")
        return read_cost(text, self.result)

    def reread(self, stored: Outcome) -> Outcome | None:
        again = read_cost(quoted_line(stored.message), self.result)
        if again.cost != stored.cost:
            return None
        return replace(stored, measures=stored.measures or again.measures)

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
        known = [*settings, *RESERVED, "output"]
        for name in sorted(self.placeholders.difference(known)):
            if name.strip().isidentifier():
                raise InputError(
                    f"the command uses {{{name}}}, which is no factor or fixed setting "
                    f"(write {{{{{name}}}}} for plain braces); {suggestion(name, known)}"
                )
        if any("\0" in word for word in self.filled(settings)):
            raise InputError("the command holds a NUL character; remove it")


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(
        int(value) if isinstance(value, float) and value % 1 == 0 and value < 1e15 else value
    )


def _tail(file: IO[bytes]) -> str:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
    return file.read().decode("utf-8", errors="replace")
