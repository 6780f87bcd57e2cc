"""The measured figures of docs/models.md.

    python benchmarks/models.py [PART ...]

With no part named, all of them run, in about five minutes on one core.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from workbench.models import load_instance, solve
from workbench.models.model import Model
from workbench.models.registry import model_from_data
from workbench.solver import ABC, GA, ICA, PSO, minimize
from workbench.solver.algorithms import algorithms_for

INSTANCES = Path(__file__).parent.parent / "studies" / "instances"
BEST_KNOWN = {
    "published": {1000: 2087.90, 750: 1887.89, 500: 1687.85},
    "exact": {1000: 2789.36, 750: 2591.45, 500: 2393.52},
}
Rows = Iterator[list[str]]
EXACT_HEADER = ["Instance", "Cost", "Bound", "Gap", "Proved optimal", "Seconds"]


def instance(name: str, **overrides: Any) -> Model:
    return load_instance(INSTANCES / f"{name}.toml", overrides)


def elsp_cases() -> Iterator[tuple[str, Model, float]]:
    for costing, by_cost in BEST_KNOWN.items():
        for cost, best in by_cost.items():
            model = instance("elsp", costing=costing, operating_cost=cost)
            yield f"{costing}, O = {cost}", model, best


def exact_row(name: str, model: Model) -> list[str]:
    solve(model, seconds=0.1)  # compiles the kernels
    began = time.perf_counter()
    found = solve(model, seconds=60)
    seconds = time.perf_counter() - began
    if found.gap is None:
        return [name, "no feasible plan with a bound", "", "", "", f"{seconds:.0f}"]
    figures = f"{found.checked.cost:,.2f}", f"{found.bound:,.2f}", f"{found.gap:.2%}"
    return [name, *figures, "yes" if found.optimal else "no", f"{seconds:.0f}"]


def common_cycle() -> Rows:
    cases = {
        f"O = {cost}": instance("common-cycle", operating_cost=cost)
        for cost in (5000, 2500, 1000, 500, 100, 0)
    }
    cases["Bomberger"] = instance("bomberger", model="common-cycle")
    found = {name: model.alternatives()["options"] for name, model in cases.items()}
    yield ["Instance", *found["Bomberger"]]
    for name, options in found.items():
        places = 4 if name == "Bomberger" else 2
        yield [name, *(f"{option['cost']:.{places}f}" for option in options.values())]


def elsp_exact() -> Rows:
    yield EXACT_HEADER
    for name, model, _ in elsp_cases():
        yield exact_row(name, model)
    yield exact_row("Bomberger", instance("bomberger"))


def elsp_search() -> Rows:
    """Per cent above the best known: the best and the median of 10 runs."""
    yield ["Instance", *(f"{name.upper()} best / median" for name in algorithms_for("one"))]
    for name, model, best in elsp_cases():
        cells = []
        for method in algorithms_for("one"):
            runs = [solve(model, method, evaluations=200_000, seed=seed) for seed in range(1, 11)]
            costs = np.array([run.checked.cost if run.checked.feasible else np.inf for run in runs])
            above = 100 * (costs / best - 1)
            cells.append(f"{above.min():z.2f} / {np.median(above):z.2f}")
        yield [name, *cells]


def multiplant_exact() -> Rows:
    yield EXACT_HEADER
    yield exact_row("Three plants", instance("multiplant"))
    yield exact_row("Wagner and Whitin", instance("wagner-whitin"))
    yield exact_row("12 items, 15 periods, setup times", single_plant(12, 15))


def multiplant_search() -> Rows:
    """The thesis's settings, with 20 runs of 40,000 evaluations."""
    yield ["Algorithm", "Feasible runs", "Best", "Mean", "Worst"]
    for algorithm in (
        GA(population=150, crossover_rate=0.95, mutation_rate=0.8, mutation="segment"),
        PSO(population=150, cognitive=2, social=2, inertia=1, inertia_decay=0.01),
        ABC(colony=150, limit=100, neighbour="segment"),
        ICA(population=150, empires=10, revolution_rate=0.3, colony_weight=0.25),
    ):
        costs = checked_costs(instance("multiplant"), algorithm, evaluations=40_000, runs=20)
        figures = (f"{value:,.0f}" for value in (costs.min(), costs.mean(), costs.max()))
        yield [type(algorithm).__name__, str(np.isfinite(costs).sum()), *figures]


def scale() -> Rows:
    """One evaluation in a batch of 100 random points, and GA runs of 40,000 evaluations."""
    yield ["Periods × plants × products", "Variables", "µs", "kB", "Feasible GA runs of 3"]
    for shape in ((6, 3, 3), (60, 3, 3), (6, 3, 30), (15, 6, 6), (60, 6, 15)):
        model = enlarged(*shape)
        problem = model.problem()
        points = np.random.default_rng(1).uniform(-1, 1, (100, len(problem.lower)))
        problem.evaluate(points)
        seconds = min(cpu_seconds(problem.evaluate, points) for _ in range(30))
        tracemalloc.start()
        problem.evaluate(points)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        feasible = np.isfinite(checked_costs(model, GA(), evaluations=40_000, runs=3)).sum()
        sizes = " × ".join(map(str, shape)), f"{len(problem.lower):,}"
        yield [*sizes, f"{seconds * 1e4:.1f}", f"{peak / 1e5:.1f}", str(feasible)]


def cpu_seconds(function: Callable[[np.ndarray], object], points: np.ndarray) -> float:
    began = time.process_time()
    function(points)
    return time.process_time() - began


def checked_costs(model: Model, algorithm: Any, evaluations: int, runs: int) -> np.ndarray:
    """The checker's cost of each run's plan, and infinity where it is infeasible."""
    problem, costs = model.problem(), []
    for seed in range(1, runs + 1):
        found = minimize(problem, algorithm, evaluations=evaluations, seed=seed)
        checked = model.check(model.decode(found.x))
        costs.append(checked.cost if checked.feasible else np.inf)
    return np.array(costs)


def single_plant(items: int, periods: int, seed: int = 1, load: float = 0.95) -> Model:
    """Making each period's demand in that period would take `load` of the time, on average."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(60, 141, (items, periods))
    demand[:, :4] *= rng.random((items, 4)) > 0.25
    setup_time = rng.integers(10, 51, items)
    plant = {
        "name": "Plant",
        "time": round((100 * items + setup_time.sum()) / load),
        "unit_time": 1,
        "setup_time": setup_time.tolist(),
        "setup_cost": rng.integers(200, 1001, items).tolist(),
        "product_holding_cost": rng.integers(1, 6, items).tolist(),
    }
    data = {
        "model": "multiplant",
        "periods": periods,
        "products": [{"name": f"P{p + 1}"} for p in range(items)],
        "plants": [plant],
        "centres": [{"name": "Market", "demand": demand.tolist()}],
    }
    return model_from_data(data, "generated")


def enlarged(periods: int, plants: int, products: int) -> Model:
    """The three-plant instance repeated, with its limits in proportion and random demands."""
    rng, base = np.random.default_rng(1), instance("multiplant").data
    centres, more = 2 * plants // 3, products / 3
    sites = rng.uniform(0, 1000, (plants + centres, 2))
    sites[plants:] = sites[:centres] + 50  # each centre lies near a plant of its own
    km = np.linalg.norm(sites[:plants, None] - sites, axis=2).round()

    def repeated(entries: list[dict], count: int, **changed: Callable) -> list[dict]:
        copies = [entries[i % len(entries)] for i in range(count)]
        return [
            entry
            | {"name": f"{entry['name']}.{i}"}
            | {key: change(entry[key], i) for key, change in changed.items()}
            for i, entry in enumerate(copies)
        ]

    def each_product(values: list, _: int) -> list:
        return np.resize(values, products).tolist()

    def larger(values: Any, _: int) -> Any:
        return (np.array(values) * more).tolist()

    by_product = ["setup_time", "unit_time", "setup_cost", "unit_cost"]
    by_product += ["product_holding_cost", "product_storage"]
    data = base | {
        "periods": periods,
        "materials": repeated(base["materials"], 3, supply=lambda s, _: s * more * plants / 3),
        "products": repeated(base["products"], products),
        "plants": repeated(
            base["plants"],
            plants,
            **dict.fromkeys(by_product, each_product),
            time=larger,
            material_storage=larger,
            km_to_plants=lambda _, j: km[j, :plants].tolist(),
            km_to_centres=lambda _, j: km[j, plants:].tolist(),
            resources=lambda own, j: repeated(own, 1, capacity=larger, use=each_product),
        ),
        "centres": repeated(
            base["centres"],
            centres,
            backorder_cost=each_product,
            demand=lambda *_: rng.integers(500, 701, (products, periods)).tolist(),
            price=lambda price, _: np.resize(np.array(price)[:, 0], products).tolist(),
        ),
    }
    return model_from_data(data, "generated")


PARTS = {
    part.__name__.replace("_", "-"): part
    for part in (common_cycle, elsp_exact, elsp_search, multiplant_exact, multiplant_search, scale)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"unknown part {min(unknown)}; use any of: {', '.join(PARTS)}")
    for title in sys.argv[1:] or PARTS:
        print(f"\n## {title}\n")
        for number, row in enumerate(PARTS[title]()):
            print(
                f"| {' | '.join(row)} |" + ("" if number else "\n" + "|---" * len(row) + "|"),
                flush=True,
            )
