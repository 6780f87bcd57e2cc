"""Standard test functions, each with its minimum of 0. They take a point, or one in each row."""

import numpy as np


def sphere(x):
    return np.sum(x**2, axis=-1)


def rastrigin(x):
    return np.sum(x**2 + 10 - 10 * np.cos(2 * np.pi * x), axis=-1)


def rosenbrock(x):
    return np.sum(100 * (x[..., 1:] - x[..., :-1] ** 2) ** 2 + (1 - x[..., :-1]) ** 2, axis=-1)


def ackley(x):
    funnel = 20 - 20 * np.exp(-0.2 * np.sqrt(np.mean(x**2, axis=-1)))
    return funnel + (np.e - np.exp(np.mean(np.cos(2 * np.pi * x), axis=-1)))


def griewank(x):
    divisors = np.sqrt(np.arange(1, x.shape[-1] + 1))
    return np.sum(x**2, axis=-1) / 4000 + (1 - np.prod(np.cos(x / divisors), axis=-1))


def schwefel(x):
    return np.sum(418.9828872724338 - x * np.sin(np.sqrt(np.abs(x))), axis=-1)


def zakharov(x):
    slope = x @ np.arange(1, x.shape[-1] + 1) / 2
    return np.sum(x**2, axis=-1) + slope**2 + slope**4


def levy(x):
    w = 1 + (x - 1) / 4
    inner = (w[..., :-1] - 1) ** 2 * (1 + 10 * np.sin(np.pi * w[..., :-1] + 1) ** 2)
    last = (w[..., -1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[..., -1]) ** 2)
    return np.sin(np.pi * w[..., 0]) ** 2 + np.sum(inner, axis=-1) + last
