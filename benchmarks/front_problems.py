"""The ZDT problems (Zitzler, Deb and Thiele 2000) and three DTLZ ones (Deb et al. 2005)."""

from collections.abc import Callable
from dataclasses import dataclass

import moocore
import numpy as np


@dataclass(frozen=True)
class Case:
    """A vectorised function in its box. `nadir` is the true front's worst in each objective."""

    batch: Callable[[np.ndarray], np.ndarray]
    lower: list[float]
    upper: list[float]
    nadir: list[float]

    def hypervolume(self, front: np.ndarray) -> float:
        return moocore.hypervolume(front, ref=1.1 * np.array(self.nadir))


def zdt1(x: np.ndarray) -> np.ndarray:
    f, g = x[:, 0], 1 + 9 * x[:, 1:].mean(axis=1)
    return np.column_stack((f, g - np.sqrt(f * g)))


def zdt2(x: np.ndarray) -> np.ndarray:
    f, g = x[:, 0], 1 + 9 * x[:, 1:].mean(axis=1)
    return np.column_stack((f, g - f**2 / g))


def zdt3(x: np.ndarray) -> np.ndarray:
    f, g = x[:, 0], 1 + 9 * x[:, 1:].mean(axis=1)
    return np.column_stack((f, g - np.sqrt(f * g) - f * np.sin(10 * np.pi * f)))


def zdt4(x: np.ndarray) -> np.ndarray:
    f, rest = x[:, 0], x[:, 1:]
    g = 1 + (10 + rest**2 - 10 * np.cos(4 * np.pi * rest)).sum(axis=1)
    return np.column_stack((f, g - np.sqrt(f * g)))


def zdt6(x: np.ndarray) -> np.ndarray:
    f = 1 - np.exp(-4 * x[:, 0]) * np.sin(6 * np.pi * x[:, 0]) ** 6
    g = 1 + 9 * x[:, 1:].mean(axis=1) ** 0.25
    return np.column_stack((f, g - f**2 / g))


def dtlz2(x: np.ndarray, bias: float = 1) -> np.ndarray:
    up, around = (x[:, :2] ** bias * np.pi / 2).T
    sphere = np.column_stack((np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)))
    return sphere * (1 + ((x[:, 2:] - 0.5) ** 2).sum(axis=1, keepdims=True))


def dtlz4(x: np.ndarray) -> np.ndarray:
    return dtlz2(x, bias=100)


def dtlz7(x: np.ndarray) -> np.ndarray:
    f, g = x[:, :2], 1 + 9 * x[:, 2:].mean(axis=1)
    return np.column_stack((f, 3 * (1 + g) - (f * (1 + np.sin(3 * np.pi * f))).sum(axis=1)))


CASES = {
    "ZDT1": Case(zdt1, [0] * 30, [1] * 30, [1, 1]),
    "ZDT2": Case(zdt2, [0] * 30, [1] * 30, [1, 1]),
    "ZDT3": Case(zdt3, [0] * 30, [1] * 30, [0.851833, 1]),
    "ZDT4": Case(zdt4, [0] + [-5] * 9, [1] + [5] * 9, [1, 1]),
    "ZDT6": Case(zdt6, [0] * 10, [1] * 10, [1, 0.921165]),
    "DTLZ2": Case(dtlz2, [0] * 12, [1] * 12, [1, 1, 1]),
    "DTLZ4": Case(dtlz4, [0] * 12, [1] * 12, [1, 1, 1]),
    "DTLZ7": Case(dtlz7, [0] * 22, [1] * 22, [0.859401, 0.859401, 6]),
}
