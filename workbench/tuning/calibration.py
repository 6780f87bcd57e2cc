"""The order of a calibration: array, analysis, confirmation, and further rounds."""

from collections.abc import Generator, Mapping
from dataclasses import replace

import numpy as np

from workbench.runs.batches import Batch, run_batches
from workbench.runs.job import Execute, Settings
from workbench.tuning import confirmation
from workbench.tuning.design import Design
from workbench.tuning.procedure import Procedure, Subject
from workbench.tuning.responses import Responses
from workbench.tuning.results import Calibration, Round, Trial
from workbench.tuning.rounds import closer_factors
from workbench.tuning.sn import Floats


def calibrate_all(
    subjects: Mapping[str, Subject],
    procedure: Procedure,
    maximize: Mapping[str, bool],
    seed: int,
    execute: Execute,
) -> dict[str, Calibration]:
    """Calibrate in step with each other, so that all workers stay busy.

    `maximize` names the problems, and gives each one's direction.
    """
    directions = list(maximize.values())
    steps = {name: _steps(subject, procedure, directions) for name, subject in subjects.items()}
    batches = {name: next(one) for name, one in steps.items()}
    finished = {}
    while batches:
        for name, costs in run_batches(batches, list(maximize), seed, execute).items():
            try:
                batches[name] = steps[name].send(costs)
            except StopIteration as end:
                finished[name] = end.value
                del batches[name]
    return finished


def _steps(
    subject: Subject, procedure: Procedure, maximize: list[bool]
) -> Generator[Batch, Floats, Calibration]:
    """Asks for batches of runs, and is sent their costs."""
    rounds: list[Round] = []
    for number in range(1, procedure.rounds + 1):
        design = _next_design(subject, rounds[-1].best, number) if rounds else subject.design
        rows = [design.settings(row) for row in design.rows]
        settings = [{**subject.fixed, **row} for row in rows]
        costs = yield Batch("calibration", settings, procedure.replicates, number)
        responses = Responses(costs, maximize, procedure.sn, procedure.target)
        trial = Trial(design.array, design.factors, design.rows.tolist(), responses)

        pick = design.settings(trial.analysis.best_levels)
        candidates = confirmation.candidates(
            {
                # Levels that are each fine may not go together, such as empires and population.
                confirmation.PICK: pick if subject.accepts(pick) else None,
                confirmation.BEST_ROW: rows[int(np.argmax(trial.analysis.row_sn))],
                confirmation.DEFAULTS: None if rounds else subject.defaults(),
                confirmation.LAST_ROUND: rounds[-1].best if rounds else None,
            }
        )
        settings = [{**subject.fixed, **one.settings} for one in candidates]
        costs = yield Batch("confirmation", settings, procedure.confirmations, number)
        confirmed = replace(responses, costs=costs)
        carried = confirmation.winner(confirmed.losses(), confirmed.failures)
        rounds.append(Round(trial, candidates, confirmed, carried))
    ends = {name: [valid.low, valid.high] for name, valid in subject.ranges().items()}
    return Calibration(rounds, ends)


def _next_design(subject: Subject, centre: Settings, number: int) -> Design:
    """The widest design around the centre whose rows can all run."""
    first = subject.design
    for ranges in (subject.ranges(), {}):
        design = Design(closer_factors(first.factors, centre, ranges, number), first.full_name)
        if all(subject.accepts(design.settings(row)) for row in design.rows):
            return design
    return first
