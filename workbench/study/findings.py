"""From a study's store to its findings: the same path after `run` and for `report`."""

from pathlib import Path

import numpy as np
import pandas as pd

from workbench.models.registry import model_from_data
from workbench.report.study.findings import Findings
from workbench.runs.job import Stage
from workbench.runs.record import AlgorithmRecord, StudyRecord
from workbench.runs.store import FILE_NAME, Store
from workbench.study.curves import mean_curves
from workbench.study.gaps import budget_cautions, gaps
from workbench.study.saved import compare_saved, read_comparison, stage_runs
from workbench.tuning.confirmation import Candidate
from workbench.tuning.responses import Responses
from workbench.tuning.results import Calibration, Round, Trial

Tuning = dict[Stage, pd.DataFrame]
_TUNING_STAGES: tuple[Stage, ...] = ("calibration", "confirmation")


def read_findings(store: Store, folder: Path) -> tuple[Findings, Tuning]:
    """With the runs of calibration and of confirmation."""
    saved = read_comparison(store, folder)
    record, runs = saved.record, saved.runs
    more = ["round", "row", "settings"]
    tuning = {stage: stage_runs(store, record, stage, more) for stage in _TUNING_STAGES}
    source = str(folder / FILE_NAME)
    failed, columns = store.failures()
    findings = Findings(
        record=record,
        calibrations={
            a.name: _calibration(a, record, tuning) for a in record.algorithms if a.rounds
        },
        comparison=compare_saved(saved),
        runs=runs,
        failures=pd.DataFrame(failed, columns=columns),
        curves=mean_curves(store, runs),
        gaps=gaps(record, runs),
        models={p.name: model_from_data(p.instance, source) for p in record.problems if p.instance},
        total_runs=len(runs) + sum(map(len, tuning.values())),
        cautions=list(budget_cautions(record, runs)),
    )
    return findings, tuning


def _calibration(algorithm: AlgorithmRecord, record: StudyRecord, tuning: Tuning) -> Calibration:
    maximize = {problem.name: problem.maximize for problem in record.problems}
    places = {name: at for at, name in enumerate(record.calibrated_on)}

    def responses(stage: Stage, number: int, rows: int, count: int) -> Responses:
        runs = tuning[stage]
        runs = runs[(runs["algorithm"] == algorithm.name) & (runs["round"] == number)]
        at = np.array([runs["row"] - 1, runs["instance"].map(places), runs["run"] - 1], np.int64)
        costs = np.full((rows, len(places), count), np.nan)
        costs[tuple(at)] = runs["cost"]
        return Responses(costs, [maximize[name] for name in places], record.sn, record.target)

    rounds = []
    for number, one in enumerate(algorithm.rounds, start=1):
        tried = responses("calibration", number, len(one.rows), record.replicates)
        confirmed = responses("confirmation", number, len(one.candidates), record.confirmations)
        candidates = [Candidate(entry.roles, entry.settings) for entry in one.candidates]
        trial = Trial(one.array, one.factors, one.rows, tried)
        rounds.append(Round(trial, candidates, confirmed, one.carried))
    ends = {name: [end for end in pair if end is not None] for name, pair in algorithm.ends.items()}
    return Calibration(rounds, ends)
