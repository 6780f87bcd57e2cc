"""A study, and the order of its stages: calibrate, confirm, compare, report."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from workbench.errors import InputError, located
from workbench.inputs.documents import read_toml
from workbench.report.style import FigureStyle
from workbench.runs.batches import Batch, jobs_of, run_batches
from workbench.runs.pools.choose import open_pool, worker_count
from workbench.runs.store import Store, open_for_writing
from workbench.solver.solve import checked_seed
from workbench.study.describe import describe
from workbench.study.estimate import Estimate, estimate
from workbench.study.folder import check_usable, locked, set_aside_results
from workbench.study.ledger import Ledger
from workbench.study.plan import Plan
from workbench.study.progress import Progress
from workbench.study.schema import StudyKeys
from workbench.tuning.calibration import calibrate_all
from workbench.wording import counted

if TYPE_CHECKING:
    from workbench.study.results import StudyResult


class Study:
    """The arguments are the keys of a study file, with dicts for its tables.

    In code, an `objective` may also be a function or a Problem, and a `method` an algorithm, its
    class, or a function of (settings, problem, seed, budget). Either may stand alone in its list.
    Paths are relative to `folder`. Everything is checked here, before any run.
    """

    def __init__(
        self,
        *,
        algorithms: Sequence[Any],
        problems: Sequence[Any] = (),
        budget: Mapping[str, float] | None = None,
        calibration: Mapping[str, Any] | None = None,
        comparison: Mapping[str, Any] | None = None,
        title: str = "",
        seed: int = 1,
        folder: str | Path = ".",
    ) -> None:
        keys = {
            "title": title,
            "seed": checked_seed(seed),
            "budget": budget,
            "calibration": calibration or {},
            "comparison": comparison or {},
            "problems": _tables(problems, "objective"),
            "algorithms": _tables(algorithms, "method"),
        }
        self._build(keys, Path(folder), None)

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a study file. This imports the Python files that it names."""
        study = cls.__new__(cls)
        study._build(read_toml(Path(path)), Path(path).parent, Path(path))
        return study

    def _build(self, data: dict[str, Any], folder: Path, file: Path | None) -> None:
        source = str(file or "study")
        keys, folder = StudyKeys.parse(data, source), folder.resolve()
        with located(source):
            try:
                self._plan = Plan(keys, folder, file and folder / file.name)
            except OSError as error:
                raise InputError(f"{error.filename}: {error.strerror}; check the path") from None

    def dry_run(self, *, jobs: int | None = None) -> Estimate:
        """Count the runs, and time a few short trials. Nothing is written."""
        return estimate(self._plan, jobs)

    def run(
        self,
        out: str | Path | None = None,
        *,
        jobs: int | None = None,
        seed: int | None = None,
        scheduler: Any = None,
        retry_failed: bool = False,
        style: FigureStyle | None = None,
        quiet: bool = False,
    ) -> "StudyResult":
        """Carry out the runs that `out` does not hold yet, and write the report there.

        `jobs` is the number of workers, by default all cores. `scheduler` is a Dask client or its
        scheduler's address. Raises NoSuccessError if no run of the comparison succeeds.
        """
        plan = self._plan
        folder = Path(out or Path("reports", plan.file.stem if plan.file else "study")).expanduser()
        seed, workers = checked_seed(plan.keys.seed if seed is None else seed), worker_count(jobs)
        check_usable(folder)
        progress = Progress(sum(map(plan.most_runs, plan.algorithms)), quiet)
        for text in plan.warnings():
            progress.warn(text)
        with open_pool(plan.catalog(), workers, scheduler) as pool:
            folder.mkdir(parents=True, exist_ok=True)
            with locked(folder):
                with open_for_writing(folder) as store, progress:
                    ledger = Ledger(plan, store, pool.execute, progress, retry_failed)
                    record = self._stages(seed, ledger, store)
                    pool.close()
                    _tell(ledger, progress)
                    if store.drops_runs() and (place := set_aside_results(folder)):
                        progress.say(f"The earlier results differ, and are kept in {place}.")
                    store.finish(record)
                from workbench.study.results import write_results

                result = write_results(folder, style)
        for text in result.warnings:
            progress.warn(text)
        result._require_success()
        return result

    def _stages(self, seed: int, ledger: Ledger, store: Store) -> dict[str, Any]:
        plan, keys = self._plan, self._plan.keys
        fixed = {name: one.fixed for name, one in plan.algorithms.items() if not one.subject}
        if fixed and plan.subjects:
            firsts = {name: Batch("comparison", [one], 1) for name, one in fixed.items()}
            ledger.probe(jobs_of(firsts, list(plan.compared), seed))
        tuned = calibrate_all(
            plan.subjects, keys.calibration, plan.calibrated, seed, ledger.execute
        )
        settings = {
            name: {**algorithm.fixed, **(tuned[name].best if name in tuned else {})}
            for name, algorithm in plan.algorithms.items()
        }
        batches = {
            n: Batch("comparison", [one], keys.comparison.runs) for n, one in settings.items()
        }
        run_batches(batches, list(plan.compared), seed, ledger.execute)
        return describe(plan, seed, tuned, settings, store)

    def __repr__(self) -> str:
        return (
            f"Study(algorithms={list(self._plan.algorithms)}, problems={list(self._plan.problems)})"
        )


def _tables(entries: Any, key: str) -> Any:
    if not isinstance(entries, list | tuple):
        return entries
    tables = [entry if isinstance(entry, Mapping) else {key: entry} for entry in entries]
    return [{k: str(v) if isinstance(v, Path) else v for k, v in t.items()} for t in tables]


def _tell(ledger: Ledger, progress: Progress) -> None:
    reused = f", and {counted(ledger.reused, 'stored run')} reused" if ledger.reused else ""
    progress.say(f"{counted(ledger.new, 'run')} made in {progress.seconds:.0f} s{reused}.")
    ledger.warn_of_stored_failures()
