"""CPU time and peak memory of `workbench anova` as its table grows: python benchmarks/tables.py"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ANOVA = ["-m", "workbench", "anova", "--json"]
SIZES = (100_000, 1_000_000)
FORMS = {
    "long": "long, 5 columns, 10 instances",
    "wide": "wide, 4 algorithms",
    "german": "wide, semicolons and decimal commas",
}


def write_table(form: str, rows: int, path: Path) -> None:
    import numpy as np
    import pandas as pd

    random, names, run = np.random.default_rng(1), ["GA", "PSO", "ABC", "ICA"], np.arange(rows)
    if form == "long":
        columns = {
            "instance": np.char.add("p", (run // 4 % 10).astype(str)),
            "algorithm": np.array(names)[run % 4],
            "run": run // 40,
            "cost": random.normal(700_000, 9000, rows),
            "seconds": random.uniform(1, 9, rows),
        }
    else:
        columns = {"run": run} | {name: random.normal(700_000, 9000, rows) for name in names}
    marks = {"sep": ";", "decimal": ","} if form == "german" else {}
    pd.DataFrame(columns).round(2).to_csv(path, index=False, **marks)


def measure(*arguments: object) -> tuple[float, float]:
    """A new interpreter's CPU seconds and peak megabytes. Needs Linux or macOS."""
    command = [sys.executable, *map(str, arguments)]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed")
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit


def report(what: str, rows: object, seconds: float, megabytes: float) -> None:
    print(f"| {what} | {rows} | {seconds:.2f} | {megabytes:,.0f} |", flush=True)


def main() -> None:
    print("| Table | Rows | CPU time (s) | Peak memory (MB) |\n| --- | --: | --: | --: |")
    small = Path(__file__).parents[1] / "studies/published/multiplant-runs.csv"
    imports = ["-c", "import pandas, scipy.stats"]
    report("importing pandas and scipy.stats alone", "", *min(measure(*imports) for _ in range(5)))
    report("wide, 4 algorithms", 20, *min(measure(*ANOVA, small) for _ in range(5)))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "runs.csv"
        for form, description in FORMS.items():
            for rows in SIZES:
                measure(__file__, form, rows, path)  # apart, as a child inherits its parent's peak
                report(description, f"{rows:,}", *measure(*ANOVA, path))


if __name__ == "__main__":
    if sys.argv[1:]:
        write_table(sys.argv[1], int(sys.argv[2]), Path(sys.argv[3]))
    else:
        main()
