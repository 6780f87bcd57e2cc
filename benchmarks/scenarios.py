"""The six tuning scenarios, and the score of a pick. They were fixed before any tuner ran on them.

Three may be used to develop a tuner. The other three are held out, and only measure it.
"""

import csv
import math
import runpy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
import pygmo
from common import STUDIES

import workbench as wb
from workbench.solver import Budget
from workbench.tuning.factor_space import FactorSpace

Settings = Mapping[str, Any]

SCORING_RUNS = 120
FIRST_FRESH_SEED = 2**31  # above every seed that a tuner can use
# The functions of CEC 2014 that take about a microsecond: unimodal, multimodal, hybrid, composed.
QUICK_FUNCTIONS = (1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 13, 14, 15, 16, 17, 18, 20, 21, 23, 24)
DIMENSIONS = (10, 20, 30)


@dataclass(frozen=True)
class Scenario:
    """An algorithm with its factors, the instances to tune it on, and those to score it on.

    `method` is a function of (settings, problem, seed, budget) that gives a cost. `loss` turns a
    problem and a cost into a number that can be averaged over instances.
    """

    name: str
    development: bool
    method: Callable[..., float]
    evaluations: int
    problems: Callable[[], tuple[Sequence[wb.Problem], Sequence[wb.Problem]]]
    loss: Callable[[wb.Problem, float], float]
    factors: Mapping[str, Any]
    only_if: Mapping[str, str] = field(default_factory=dict)
    forbid: Sequence[str] = ()

    @cached_property
    def space(self) -> FactorSpace:
        return FactorSpace(self.factors, self.only_if, self.forbid)

    @cached_property
    def training(self) -> Sequence[wb.Problem]:
        return self.problems()[0]

    @cached_property
    def test(self) -> Sequence[wb.Problem]:
        return self.problems()[1]

    def cost(self, settings: Settings, problem: wb.Problem, seed: int) -> float:
        return self.method(settings, problem, seed, Budget(self.evaluations))

    def score(self, settings: Settings) -> float:
        """The mean loss on the test instances, with the same fresh seeds for every pick."""
        losses = []
        for run in range(SCORING_RUNS):
            problem = self.test[run % len(self.test)]
            losses.append(self.loss(problem, self.cost(settings, problem, FIRST_FRESH_SEED + run)))
        return float(np.mean(losses))


def span(low: float, high: float, log: bool = False) -> dict[str, Any]:
    return {"from": low, "to": high, "log": log}


@cache
def cec_function(function: int, dimension: int) -> pygmo.problem:
    return pygmo.problem(pygmo.cec2014(function, dimension))


def cec(function: int, dimension: int) -> wb.Problem:
    """A shifted and rotated function, less its least value."""
    return wb.Problem(
        lambda x: cec_function(function, dimension).fitness(x)[0] - 100 * function,
        *cec_function(function, dimension).get_bounds(),
        data={"function": function, "dimension": dimension},
    )


def one_function(function: int) -> tuple[list[wb.Problem], list[wb.Problem]]:
    return [cec(function, 10)], [cec(function, 10)]


def many_functions(functions: Sequence[int]) -> tuple[list[wb.Problem], list[wb.Problem]]:
    """Each function is tuned on in two dimensions, and scored in the third."""
    training, test = [], []
    for place, function in enumerate(functions):
        for at, dimension in enumerate(DIMENSIONS):
            (test if at == place % len(DIMENSIONS) else training).append(cec(function, dimension))
    return training, test


@cache
def flow_shops() -> tuple[list[wb.Problem], list[wb.Problem]]:
    """Forty new flow shops of 20 jobs against NEH, and Taillard's thirty against the best known."""
    shop = runpy.run_path(str(STUDIES / "flowshop" / "flowshop.py"))
    training, test = [], []
    for place, seed in enumerate(np.random.default_rng(0).integers(1, 2**31 - 1, 40)):
        problem = shop["problem"]({"jobs": 20, "machines": (5, 10, 20)[place % 3], "seed": seed})
        order = shop["neh"]({}, problem, 0, None)["x"]
        problem.data["reference"] = float(problem.cost(order[None])[0])
        training.append(problem)
    with (STUDIES / "flowshop" / "taillard.csv").open(encoding="utf-8") as file:
        for line in csv.DictReader(file):
            if line["jobs"] == "20":
                test.append(shop["problem"](line))
                test[-1].data["reference"] = float(line["best_known"])
    return training, test


def log_error(problem: wb.Problem, error: float) -> float:
    return math.log10(max(error, 1e-8))  # the suite counts less than that as solved


def rpd(problem: wb.Problem, makespan: float) -> float:
    return 100 * (makespan / problem.data["reference"] - 1)


def evolved(algorithm: Any, size: int, problem: wb.Problem, seed: int) -> float:
    """The error that one of pygmo's algorithms reaches. It runs in C++ throughout."""
    function = problem.data["function"]
    start = pygmo.population(cec_function(function, problem.data["dimension"]), size, seed=seed)
    return float(pygmo.algorithm(algorithm).evolve(start).champion_f[0] - 100 * function)


def generational(
    kind: Callable[..., Any], settings: Settings, problem: wb.Problem, seed: int, budget: Budget
) -> float:
    own = dict(settings)
    size = own.pop("population", 20)
    algorithm = kind(gen=budget.evaluations // size - 1, seed=seed ^ 1, **own)
    return evolved(algorithm, size, problem, seed)


def de(settings: Settings, problem: wb.Problem, seed: int, budget: Budget) -> float:
    own = dict(settings)
    variant = DE_VARIANTS.index(own.pop("strategy", "rand/1/exp")) + 1
    kind = partial(pygmo.de, variant=variant, ftol=0, xtol=0)
    return generational(kind, own, problem, seed, budget)


def sga(settings: Settings, problem: wb.Problem, seed: int, budget: Budget) -> float:
    # pygmo has one parameter for the width of two mutations, with another meaning in each.
    own = {"param_m" if key in ("sigma", "eta_m") else key: settings[key] for key in settings}
    return generational(pygmo.sga, own, problem, seed, budget)


def pso(settings: Settings, problem: wb.Problem, seed: int, budget: Budget) -> float:
    own = dict(settings)
    variant = PSO_VARIANTS.index(own.pop("update", "constriction")) + 1
    topology = PSO_TOPOLOGIES.index(own.pop("topology", "ring")) + 1
    kind = partial(pygmo.pso, variant=variant, neighb_type=topology)
    return generational(kind, own, problem, seed, budget)


def annealing(settings: Settings, problem: wb.Problem, seed: int, budget: Budget) -> float:
    stages, sweeps = 10, 5  # temperatures, and sweeps of the variables between changes of the step
    changes = budget.evaluations // (stages * sweeps * problem.data["dimension"])
    algorithm = pygmo.simulated_annealing(
        n_T_adj=stages, n_range_adj=changes, bin_size=sweeps, seed=seed ^ 1, **settings
    )
    return evolved(algorithm, 1, problem, seed)


def portfolio(settings: Settings, problem: wb.Problem, seed: int, budget: Budget) -> float:
    own = dict(settings)
    method = {"de": de, "pso": pso, "sga": sga}[own.pop("algorithm", "de")]
    return method(own, problem, seed, budget)


def ga(settings: Settings, problem: wb.Problem, seed: int, budget: Budget) -> float:
    return wb.minimize(problem, wb.GA(**settings), evaluations=budget.evaluations, seed=seed).cost


# In the order of pygmo's numbers for them.
DE_VARIANTS = [
    f"{base}/{crossover}"
    for crossover in ("exp", "bin")
    for base in ("best/1", "rand/1", "rand-to-best/1", "best/2", "rand/2")
]
PSO_VARIANTS = ["inertia", "same_pulls", "same_axes", "one_draw", "constriction", "informed"]
PSO_TOPOLOGIES = ["global", "ring", "grid", "random"]

SCENARIOS = {
    one.name: one
    for one in (
        Scenario(
            "de",
            True,
            de,
            2000,
            partial(one_function, 4),
            log_error,
            {
                "population": span(6, 200, log=True),
                "F": span(0.05, 1.0),
                "CR": span(0.0, 1.0),
                "strategy": DE_VARIANTS,
            },
        ),
        Scenario(
            "sga",
            True,
            sga,
            700,
            partial(many_functions, QUICK_FUNCTIONS),
            log_error,
            {
                "population": [4, 6, 8, 12, 16, 24, 32, 48, 64, 100],  # SBX needs an even number
                "crossover": ["exponential", "binomial", "single", "sbx"],
                "cr": span(0.0, 1.0),
                "eta_c": span(1.0, 100.0, log=True),
                "mutation": ["gaussian", "polynomial", "uniform"],
                "m": span(0.002, 1.0, log=True),
                "sigma": span(0.001, 1.0, log=True),
                "eta_m": span(1.0, 100.0, log=True),
                "selection": ["tournament", "truncated"],
                "param_s": span(1, 30, log=True),
            },
            {
                "eta_c": "crossover == 'sbx'",
                "sigma": "mutation == 'gaussian'",
                "eta_m": "mutation == 'polynomial'",
            },
            ["param_s > population"],
        ),
        Scenario(
            "flowshop",
            True,
            ga,
            1500,
            flow_shops,
            rpd,
            {
                "population": span(10, 300, log=True),
                "crossover_rate": span(0.0, 1.0),
                "mutation_rate": span(0.1, 1.0),
                "crossover": ["ox", "pmx", "one_point"],
                "mutation": ["mixed", "swap", "insertion", "reversal"],
            },
        ),
        Scenario(
            "annealing",
            False,
            annealing,
            2000,
            partial(one_function, 15),
            log_error,
            {
                "Ts": span(0.01, 1e6, log=True),
                "Tf": span(1e-6, 1e3, log=True),
                "start_range": span(0.001, 1.0, log=True),
            },
            forbid=["Tf >= Ts"],
        ),
        Scenario(
            "pso",
            False,
            pso,
            800,
            partial(many_functions, (1, 4, 7, 9, 13, 17)),
            log_error,
            {
                "population": span(5, 200, log=True),
                "omega": span(0.0, 1.0),
                "eta1": span(0.1, 4.0),
                "eta2": span(0.1, 4.0),
                "max_vel": span(0.01, 1.0, log=True),
                "update": PSO_VARIANTS,
                "topology": PSO_TOPOLOGIES,
                "neighb_param": span(2, 20, log=True),
            },
            {"neighb_param": "topology == 'ring' or topology == 'random'"},
            ["neighb_param >= population"],
        ),
        Scenario(
            "portfolio",
            False,
            portfolio,
            700,
            partial(many_functions, QUICK_FUNCTIONS),
            log_error,
            {
                "algorithm": ["de", "pso", "sga"],
                "population": span(6, 150, log=True),
                "F": span(0.05, 1.0),
                "CR": span(0.0, 1.0),
                "strategy": DE_VARIANTS,
                "omega": span(0.0, 1.0),
                "eta1": span(0.1, 4.0),
                "eta2": span(0.1, 4.0),
                "max_vel": span(0.01, 1.0, log=True),
                "cr": span(0.0, 1.0),
                "m": span(0.002, 1.0, log=True),
                "eta_m": span(1.0, 100.0, log=True),
            },
            dict.fromkeys(("F", "CR", "strategy"), "algorithm == 'de'")
            | dict.fromkeys(("omega", "eta1", "eta2", "max_vel"), "algorithm == 'pso'")
            | dict.fromkeys(("cr", "m", "eta_m"), "algorithm == 'sga'"),
        ),
    )
}
