"""Pin a release: `python tests/released/record.py CLONE [PART ...]`.

CLONE is an untouched clone of the release, whose code writes every value. The parts are
`interface`, `costs`, `multiplant` and `folder`; by default all. A study folder is written only
where it has no `output` yet, so for a new format copy the inputs to `format-2` first.
"""

import contextlib
import csv
import importlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

HERE = Path(__file__).resolve().parent
CLONE = Path(sys.argv[1]).resolve()
sys.path.insert(0, str(CLONE))
os.environ["PYTHONPATH"] = str(CLONE)  # for workers
observe = importlib.import_module("observe")


def cli(*arguments):
    from workbench.cli import main

    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main([str(argument) for argument in arguments])
    return SimpleNamespace(out=out.getvalue())


def run_study(study, out, **environment):
    command = [sys.executable, "-m", "workbench", "run", study, "--out", out]
    subprocess.run(command, cwd=CLONE, env=os.environ | environment, check=True)


def write(name, data):
    def one_line(match):
        short = json.dumps(json.loads(match[0]))
        return short if len(short) < 120 else match[0]

    text = json.dumps(data, indent=1, allow_nan=False)
    text = re.sub(
        r"[\[{]\n(?:.*[^\[{\n]\n)+? *[\]}]", one_line, text
    )  # innermost lists and objects
    (HERE / name).write_text(text + "\n", encoding="utf-8", newline="\n")


def interface(scratch):
    write("interface.json", {name: part(cli) for name, part in observe.INTERFACE.items()})


def costs(scratch):
    write("costs.json", {name: part() for name, part in observe.COSTS.items()})


def multiplant(scratch):
    run_study(CLONE / "studies/multiplant.toml", scratch)
    tuned = observe.read_json(scratch / "summary.json")["tuned"]
    keys = ["instance", "algorithm", "run", "seed", "cost"]
    with (HERE / "multiplant-costs.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*keys, "tuned"])
        for row in observe.read_rows(scratch / "runs.csv"):
            writer.writerow([*map(row.get, keys), json.dumps(tuned[row["algorithm"]])])


def folder(scratch):
    for source in HERE.glob("format-*"):
        if (source / "output").exists():
            continue
        (scratch / source.name).mkdir()
        copy, path = observe.copy_study(source, scratch / source.name)
        run_study(copy / "study.toml", copy / "output", PATH=path)
        left_out = shutil.ignore_patterns("*.pdf", "figures", "tables", ".*", "*.lock")
        shutil.copytree(copy / "output", source / "output", ignore=left_out)


if __name__ == "__main__":
    assert Path(observe.wb.__file__).is_relative_to(CLONE), "another workbench was imported"
    parts = {part.__name__: part for part in (interface, costs, multiplant, folder)}
    for name in sys.argv[2:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
