"""A known table of runs, in a random layout and language, is read rightly or by the first offer."""

import csv
from dataclasses import dataclass

import numpy as np
import pytest

from workbench.errors import UndecidedError
from workbench.tables.results import Layout, read_results

# instance, algorithm, run, cost, seed, mean, SD, best, worst, size. The reader knows few of them.
LANGUAGES = [
    "Instance Algorithm Run Cost Seed Mean Std Best Worst Nodes",
    "Instanz Verfahren Lauf Kosten Startwert Mittelwert Streuung Bester Schlechtester Knoten",
    "Tehtävä Menetelmä Ajo Hinta Siemen Keskiarvo Hajonta Paras Huonoin Solmut",
    "Örnek Yöntem Deneme Maliyet Tohum Ortalama Sapma Eniyi Enkötü Düğüm",
    "Пример Способ Запуск Цена Зерно Среднее Разброс Лучшее Худшее Узлы",
    "算例 方法 次数 成本 种子 均值 标准差 最好 最差 规模",
    "Feladat Eljárás Futás Költség Mag Átlag Szórás Legjobb Legrosszabb Méret",
]
ALGORITHMS = [
    ["GA", "PSO", "MS-ILS", "SA", "DE"],
    ["Ash", "Birch", "Cedar", "Dogwood", "Elm"],
    ["Жадный", "Отжиг", "Рой", "Табу", "Муравьи"],
    ["HHO", "mGWO", "L-SHADE", "jSO", "EBO"],
]
PLACES = ["oslo", "lima", "kyiv", "rome", "bern", "baku", "doha", "riga", "suva", "apia", "male"]


@dataclass
class Truth:
    """`costs` are by instance, algorithm and run."""

    random: np.random.Generator
    words: dict
    instances: list
    algorithms: list
    costs: np.ndarray

    @property
    def means(self):
        return self.costs.mean(axis=2).round(2)

    def statistics(self, i, a):
        own = self.costs[i, a]
        values = own.min(), own.max(), self.means[i, a], own.std(ddof=1).round(2)
        return dict(
            zip((self.words[k] for k in ("best", "worst", "mean", "sd")), values, strict=True)
        )

    def each(self, what):
        return enumerate(getattr(self, what))


def draw(seed):
    random = np.random.default_rng(seed)
    keys = ["instance", "algorithm", "run", "cost", "seed", "mean", "sd", "best", "worst", "size"]
    words = dict(zip(keys, random.choice(LANGUAGES).split(), strict=True))
    names = random.permutation(ALGORITHMS[random.integers(4)])[: random.integers(3, 6)].tolist()
    count = random.integers(6, 12)
    instances = [PLACES[:count], *([f"{s}{n + 1}" for n in range(count)] for s in ("F", "ta0"))]
    scale = 10 ** random.permutation(np.linspace(2, random.uniform(3, 5), count))[:, None, None]
    skill = random.uniform(1, 1.3, (1, len(names), 1))
    noise = random.normal(1, 0.04, (count, len(names), random.integers(5, 11)))
    return Truth(
        random, words, instances[random.integers(3)], names, (scale * skill * noise).round(2)
    )


def table_of_means(t, cell=None):
    cell = cell or (lambda i, a: t.means[i, a])
    rows = [
        [name, *(cell(i, a) for a, _ in t.each("algorithms"))] for i, name in t.each("instances")
    ]
    return [[t.words["instance"], *t.algorithms], *rows]


def wide_runs(t, i=0):
    runs = ([run + 1, *row] for run, row in enumerate(t.costs[i].T))
    return [[t.words["run"], *t.algorithms], *runs]


def own_runs(t, a):
    runs = ([n + 1, t.random.integers(10**7), cost] for n, cost in enumerate(t.costs[0, a]))
    return [[t.words[key] for key in ("run", "seed", "cost")], *runs]


def runs_of_one_instance(t):
    return [wide_runs(t)], t.costs[:1]


def means(t):
    return [table_of_means(t)], t.means


def numbered(t):
    head, *rows = table_of_means(t)
    return [[head, *([n + 1, *row[1:]] for n, row in enumerate(rows))]], t.means


def transposed(t):
    rows = [list(row) for row in zip(*table_of_means(t), strict=True)]
    rows[0][0] = t.random.choice(["", t.words["algorithm"]])
    return [rows], t.means


def annotated(t):
    form = t.random.choice(["{} ± {}", "{}({})", "{} ({}) {}", "{0}{2}", "{}±{}{}"])
    marks = ["+", "−", "≈", "†", ""]
    rows = table_of_means(t, lambda i, a: form.format(t.means[i, a], 1.25, t.random.choice(marks)))
    return [[*rows, ["+/=/-", *["3/1/2"] * len(t.algorithms)]]], t.means


def ranks_below(t):
    ranks = (t.means.argsort().argsort() + 1).mean(axis=0).round(2)
    return [
        [*table_of_means(t), [t.words["mean"], *t.means.mean(axis=0).round(2)], ["R", *ranks]]
    ], t.means


def subtotals(t):
    head, *rows = table_of_means(t)
    totals = [
        [f"{t.words['mean']} {n}", *part.mean(axis=0).round(1)]
        for n, part in enumerate(np.split(t.means, [3]))
    ]
    return [[head, *rows[:3], totals[0], *rows[3:], totals[1]]], t.means


def sizes(t):
    column = [t.words["size"], *t.random.integers(5, 40, len(t.instances))]
    return [[[r[0], n, *r[1:]] for r, n in zip(table_of_means(t), column, strict=True)]], t.means


def long(t):
    head = [t.words[key] for key in ("instance", "algorithm", "run", "cost")]
    rows = [[t.instances[i], t.algorithms[a], n + 1, c] for (i, a, n), c in np.ndenumerate(t.costs)]
    return [[head, *rows]], t.costs


def block_per_instance(t):
    return [[r for i, name in t.each("instances") for r in ([name], *wide_runs(t, i), [])]], t.costs


def block_per_algorithm(t):
    return [
        [r for a, name in t.each("algorithms") for r in ([name], *own_runs(t, a), [])]
    ], t.costs[:1]


def block_per_dimension(t):
    head, *rows = table_of_means(t)
    again = [head] * t.random.integers(2)
    top = [["D = 10"], head] if again else [head, ["D = 10"]]
    return [[*top, *rows[:3], ["D = 30"], *again, *rows[3:]]], t.means


def side_by_side(t):
    blocks = [[[name, "", ""], *own_runs(t, a)] for a, name in t.each("algorithms")]
    rows = [[cell for row in rows for cell in (*row, "")] for rows in zip(*blocks, strict=True)]
    return [rows], t.costs[:1]


def statistics_in_columns(t):
    kinds = list(t.statistics(0, 0))
    head = [[t.words["instance"], *(f"{name}_{kind}" for name in t.algorithms for kind in kinds)]]
    if t.random.integers(2):
        upper = ["", *(cell for name in t.algorithms for cell in (name, "", "", ""))]
        head = [upper, [t.words["instance"], *kinds * len(t.algorithms)]]
    rows = [
        [name, *(value for a, _ in t.each("algorithms") for value in t.statistics(i, a).values())]
        for i, name in t.each("instances")
    ]
    return [[*head, *rows]], t.means


def statistics_in_rows(t):
    rows = [
        [name * (at == 0), kind, *(t.statistics(i, a)[kind] for a, _ in t.each("algorithms"))]
        for i, name in t.each("instances")
        for at, kind in enumerate(t.statistics(0, 0))
    ]
    return [[[t.words["instance"], "", *t.algorithms], *rows]], t.means


def statistics_in_files(t):
    head, counted = [t.words["instance"], *t.statistics(0, 0)], t.random.integers(2)
    return [
        [
            head,
            *(
                [i + 1 if counted else name, *t.statistics(i, a).values()]
                for i, name in t.each("instances")
            ),
        ]
        for a, _ in t.each("algorithms")
    ], t.means


def instances_in_files(t):
    return [[t.instances, *t.costs[:, a].T] for a, _ in t.each("algorithms")], t.costs


def checkpoints(t):
    gaps = np.arange(9, -1, -1)[:, None] ** 2
    counts = [[300_000] * t.costs.shape[2]] * t.random.integers(2)
    return [
        [*(own + gaps * t.random.integers(1, 9)).round(2), *counts] for own in t.costs[0]
    ], t.costs[:1]


LAYOUTS = [
    *(runs_of_one_instance, means, numbered, transposed, annotated, ranks_below, subtotals, sizes),
    *(long, block_per_instance, block_per_algorithm, block_per_dimension, side_by_side),
    *(
        statistics_in_columns,
        statistics_in_rows,
        statistics_in_files,
        instances_in_files,
        checkpoints,
    ),
]


def first_reading(paths):
    try:
        return read_results(paths)
    except UndecidedError as doubt:
        flags = {flag[2:]: value for flag, value in doubt.readings[0].flags.items()}
    if "columns" in flags:
        flags["columns"] = [flags["columns"]]
    return read_results(paths, Layout(**flags))


def check(layout, seed, folder):
    truth = draw(seed)
    tables, expected = layout(truth)
    paths = [folder / f"{name}.csv" for name in truth.algorithms[: len(tables)]]
    delimiter = str(truth.random.choice([",", "\t"]))
    for path, rows in zip(paths, tables, strict=True):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    runs = first_reading(paths).runs
    assert [name.partition("_")[0].split()[0] for name in runs.algorithms] == truth.algorithms
    cells = runs.by_cell(runs.frame["cost"].to_numpy())
    found = [[own.tolist() for own in cell.values()] for cell in cells.values()]
    assert found == np.atleast_3d(expected).tolist()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_never_a_wrong_answer(layout, tmp_path):
    for seed in range(6):
        check(layout, seed, tmp_path)
