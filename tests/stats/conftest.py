import numpy as np
import pandas as pd
import pytest

from workbench.run_table import RunTable


@pytest.fixture(scope="session")
def front_table():
    """A table from rows of (algorithm, points) or (algorithm, points, instance)."""

    def build(rows, maximize=(), **others):
        fronts = [None if row[1] is None else np.array(row[1], dtype=float) for row in rows]
        frame = pd.DataFrame({"algorithm": [row[0] for row in rows], "cost": np.nan})
        frame["front"] = pd.Series(fronts, dtype=object)
        if len(rows[0]) > 2:
            frame["instance"] = [row[2] for row in rows]
        width = max((front.shape[1] for front in fronts if front is not None), default=2)
        objectives = {f"f{at + 1}": at in maximize for at in range(width)}
        return RunTable(frame, objectives=objectives, **others)

    return build


@pytest.fixture(scope="session")
def sphere():
    """Points of which none dominates another, at a distance from the origin."""

    def draw(random, count, objectives, radius=1.0):
        points = np.abs(random.normal(size=(count, objectives)))
        return radius * points / np.linalg.norm(points, axis=1, keepdims=True)

    return draw
