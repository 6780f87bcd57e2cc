"""Our tuners beside irace, Optuna's TPE and random search, at equal runs.

python benchmarks/tuning.py --saved FILE [--scenarios ...] [--tuners ...] [--runs N] [--repeats N]

Each result is added to FILE at once, and a second start goes on from there. The tables cover all
that FILE holds; `--repeats 0` prints them and runs nothing.
"""

import argparse
import itertools
import json
import time
from pathlib import Path

import numpy as np
import pandas as pd
from common import header, row
from scenarios import SCENARIOS
from tuners import TUNERS, Meter

KEY = ("scenario", "tuner", "runs", "repeat")


def measured(scenario: str, tuner: str, runs: int, repeat: int) -> dict | None:
    """One tuning, with the CPU time that went to other things than runs. None if it cannot tune."""
    meter = Meter(SCENARIOS[scenario])
    meter.scenario.cost({}, meter.scenario.training[0], 0)  # building the instances is not timed
    started = time.process_time()
    pick = TUNERS[tuner](meter, runs, repeat)
    own = time.process_time() - started - meter.seconds + meter.outside_seconds
    if pick is None:
        return None
    if meter.runs > runs or meter.scenario.space.broken_rule(pick):
        raise RuntimeError(f"{tuner} made {meter.runs} of {runs} runs, and picked {pick}")
    result = {"score": meter.scenario.score(pick), "used": meter.runs, "own_seconds": own}
    return dict(zip(KEY, (scenario, tuner, runs, repeat), strict=True)) | result | {"pick": pick}


def saved(path: Path) -> list[dict]:
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return list(map(json.loads, lines))


def print_scores(results: pd.DataFrame) -> None:
    header("Tuner", "Runs", *SCENARIOS, "Repeats", "Own CPU seconds")
    for tuner in TUNERS:
        for runs, own in results[results.tuner == tuner].groupby("runs"):
            scores = own.groupby("scenario").score
            mean, error = scores.mean(), scores.sem().fillna(0)
            cells = [f"{mean[s]:.3f} ± {error[s]:.3f}" if s in mean else "–" for s in SCENARIOS]
            row([tuner, runs, *cells, scores.size().min(), f"{own.own_seconds.mean():.1f}"])


def print_leads(results: pd.DataFrame) -> None:
    """The adaptive tuner's lead over each other one, in standard errors of the difference."""
    scores = results.groupby(["tuner", "runs", "scenario"]).score
    mean, error = scores.mean().unstack(), scores.sem().unstack()
    header("Adaptive runs", "Against", "Runs", *SCENARIOS)
    for ours, theirs in itertools.product(mean.index, repeat=2):
        if ours[0] == "adaptive" != theirs[0]:
            lead = (mean.loc[theirs] - mean.loc[ours]) / np.hypot(
                error.loc[ours], error.loc[theirs]
            )
            cells = ["–" if np.isnan(z) else f"{z:+.1f}" for z in lead.reindex(SCENARIOS)]
            row([ours[1], *theirs, *cells])


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--saved", type=Path, required=True, help="results so far, as JSON lines")
    parser.add_argument("--scenarios", nargs="+", choices=SCENARIOS, default=list(SCENARIOS))
    parser.add_argument("--tuners", nargs="+", choices=TUNERS, default=list(TUNERS))
    parser.add_argument("--runs", type=int, default=600)
    parser.add_argument("--repeats", type=int, default=15)
    options = parser.parse_args()
    done = {tuple(result[key] for key in KEY) for result in saved(options.saved)}
    for repeat, scenario, tuner in itertools.product(
        range(1, options.repeats + 1), options.scenarios, options.tuners
    ):
        task = (scenario, tuner, options.runs, repeat)
        if task not in done and (result := measured(*task)):
            with options.saved.open("a", encoding="utf-8") as file:
                file.write(json.dumps(result) + "\n")
    if results := saved(options.saved):
        print_scores(pd.DataFrame(results))
        print_leads(pd.DataFrame(results))


if __name__ == "__main__":
    main()
