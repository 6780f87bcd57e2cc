"""A finished study's calibrations, put together again from its stored runs."""

from collections.abc import Iterator, Mapping

import pandas as pd

from workbench.run_table import RunTable
from workbench.runs.job import Stage
from workbench.runs.store.record import AlgorithmRecord, StudyRecord
from workbench.runs.store.store import Store
from workbench.stats.responses import Response
from workbench.study.saved import computed_columns, stage_runs
from workbench.tuning.calibration import Calibration, Experiment, Round
from workbench.tuning.confirmation import FEWEST_PAIRS, Candidate, choose
from workbench.tuning.procedure import response_for
from workbench.tuning.replicates import Replicates, pooled
from workbench.wording import listed

TuningRuns = Mapping[Stage, RunTable]


def tuning_runs(store: Store, record: StudyRecord) -> TuningRuns:
    stages: tuple[Stage, ...] = ("calibration", "confirmation")
    return {stage: stage_runs(store, record, stage) for stage in stages}


def read_calibrations(record: StudyRecord, runs: TuningRuns) -> dict[str, Calibration]:
    return {one.name: _calibration(one, record, runs) for one in record.algorithms if one.rounds}


def tuning_columns(record: StudyRecord, runs: TuningRuns, stage: Stage) -> pd.DataFrame:
    """The computed columns, as each round of each algorithm saw them."""
    response, table = _response(record), runs[stage]
    parts = []
    for name, number in table.frame[["algorithm", "round"]].drop_duplicates().to_numpy():
        own, beside = _round(runs, stage, name, number)
        columns = computed_columns(pooled(own, beside), response)[: len(own)]
        parts.append(columns.set_axis(own.frame.index))
    return pd.concat(parts) if parts else table.frame[[]]


def _response(record: StudyRecord) -> Response:
    return response_for(record.calibration_response, bool(record.objectives), record.sn == "larger")


def _round(
    runs: TuningRuns, stage: Stage, name: str, number: int
) -> tuple[RunTable, RunTable | None]:
    """One algorithm's runs in one round, and for confirmation those of its array."""
    frame = runs[stage].frame
    own = runs[stage].where((frame["algorithm"] == name) & (frame["round"] == number))
    return own, _round(runs, "calibration", name, number)[0] if stage == "confirmation" else None


def _calibration(algorithm: AlgorithmRecord, record: StudyRecord, runs: TuningRuns) -> Calibration:
    response = _response(record)

    def replicates(stage: Stage, number: int, rows: int) -> Replicates:
        own, beside = _round(runs, stage, algorithm.name, number)
        return Replicates.of(own, response, rows, record.sn, record.target, beside)

    rounds: list[Round] = []
    for number, one in enumerate(algorithm.rounds, start=1):
        tried = replicates("calibration", number, len(one.rows))
        incumbent = rounds[-1].best if rounds and not record.is_outdated else None
        experiment = Experiment(one.array, one.factors, one.rows, tried, incumbent)
        candidates = [Candidate(entry.roles, entry.settings) for entry in one.candidates]
        confirmed = replicates("confirmation", number, len(candidates))
        rounds.append(Round(experiment, candidates, confirmed, one.carried))
    ends = {name: [end for end in pair if end is not None] for name, pair in algorithm.ends.items()}
    return Calibration(rounds, ends)


def corrections(record: StudyRecord, calibrations: Mapping[str, Calibration]) -> Iterator[str]:
    """Where an earlier release chose settings that today's rules would not."""
    for name, calibration in calibrations.items() if record.is_outdated else ():
        rounds = calibration._rounds
        for number, one in enumerate(rounds, start=1):
            better = choose(one.confirmed.losses(), one.confirmed.failures)
            if better != one.chosen:
                yield (
                    f"{name}: an earlier release kept its pick though the "
                    f"{one.candidates[better].roles[0]} had a better mean, by a test that cannot "
                    f"reject with fewer than {FEWEST_PAIRS} pairs. `run` now goes on with the "
                    "better mean."
                )
                break
            if number < len(rounds) and (tied := one.tied_factors):
                yield (
                    f"{name}: an earlier release moved the levels of {listed(tied)} after they had "
                    f"all tied in round {number}. `run` now leaves such levels where they are."
                )
                break
