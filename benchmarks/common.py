"""What the benchmarks of the solver share: the test problems, and printing a table."""

import runpy
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import workbench as wb

STUDIES = Path(__file__).parents[1] / "studies"
_FUNCTIONS = runpy.run_path(str(STUDIES / "functions.py"))
_BOXES = {
    "sphere": (-100, 100),
    "rastrigin": (-5.12, 5.12),
    "rosenbrock": (-5, 10),
    "ackley": (-32, 32),
    "griewank": (-600, 600),
    "schwefel": (-500, 500),
    "zakharov": (-5, 10),
    "levy": (-10, 10),
}


def standard(name: str, variables: int) -> wb.Problem:
    lower, upper = (np.full(variables, end) for end in _BOXES[name])
    return wb.Problem(_FUNCTIONS[name], lower, upper, vectorized=True)


def header(*names: str) -> None:
    print()
    row(names)
    row(["---"] * len(names))


def row(cells: Sequence[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def cost(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
