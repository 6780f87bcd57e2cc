import json

import numpy as np
import pytest

from workbench.models import load_instance
from workbench.models.registry import model_from_data


@pytest.fixture(scope="session")
def bundled(root):
    return lambda name, **overrides: load_instance(
        root / "studies" / "instances" / f"{name}.toml", overrides
    )


@pytest.fixture
def published(root):
    folder = root / "studies" / "published"
    return lambda name: json.loads((folder / f"{name}-published.json").read_text("utf-8"))


@pytest.fixture(scope="session")
def random_points():
    """Points of a problem's box, with many of their variables on a bound."""

    def draw(problem, seed, count):
        shares = np.random.default_rng(seed).uniform(-0.15, 1.15, (count, len(problem.lower)))
        return problem.lower + shares.clip(0, 1) * (problem.upper - problem.lower)

    return draw


@pytest.fixture(scope="session")
def random_machine():
    """A one-machine instance in which each optional part may be there or not."""

    def build(seed, model, most_items=4, **overrides):
        rng = np.random.default_rng(seed)
        count = int(rng.integers(2, most_items + 1))
        items = []
        for number, load in enumerate(rng.dirichlet([3] * count) * rng.uniform(0.3, 0.9)):
            demand, holding = rng.uniform(100, 1000), rng.uniform(1, 20)
            item = {
                "name": f"item {number}",
                "demand": demand,
                "max_rate": float(demand / load),
                "setup_time": rng.uniform(0, 0.004),
                "setup_cost": rng.uniform(5, 200),
                "holding_cost": holding,
            }
            if rng.random() < 0.6:
                item["backorder_cost"] = holding * rng.uniform(0.5, 10)
                if model == "common-cycle" and rng.random() < 0.5:
                    item["backorder"] = rng.uniform(0, 10)
            if rng.random() < 0.6:
                item["shelf_life"] = rng.uniform(0.04, 0.25)
            items.append(item)
        data = {
            "model": model,
            "items": items,
            "operating_cost": float(rng.choice([0, 300, 3000])),
            "fixed_rates": bool(rng.random() < 0.3),
            "costing": str(rng.choice(["exact", "published"])),
            "max_batches": count + int(rng.integers(0, 4)),
        }
        return model_from_data(data | overrides, "random")

    return build


@pytest.fixture(scope="session")
def random_network():
    """A multi-plant instance with keys left out, and values that vary by period, at random."""

    def build(seed, sizes=None, most_demand=60):
        rng = np.random.default_rng(seed)
        periods, plants, products, centres = sizes or rng.integers(1, 4, 4).tolist()
        materials, units = int(rng.integers(0, 3)), most_demand * centres

        def value(low, high, *shape):
            shape = (*shape, periods) if rng.random() < 0.3 else shape
            return rng.uniform(low, high, shape).round(2).tolist()

        def some(name, **keys):
            return {"name": name} | {key: v for key, v in keys.items() if rng.random() < 0.75}

        def whole(high, *shape):
            return rng.integers(0, high + 1, shape).tolist()

        def material(name):
            rejects = {"reject_rate": value(0, 0.1), "safety_factor": value(1.15, 2)}
            return some(
                name,
                price=value(0, 3),
                order_cost=value(0, 20),
                supply=value(2 * units * products, 6 * units * products),
                per_vehicle=int(rng.integers(2, 80)),
            ) | (rejects if rng.random() < 0.7 else {})

        def plant(name):
            capacity = value(units * products, 3 * units * products)
            return some(
                name,
                time=value(units * products, 3 * units * products),
                time_efficiency=value(0.7, 1),
                setup_time=value(0, units / 4, products),
                unit_time=value(0.5, 2, products),
                setup_cost=value(0, 100, products),
                unit_cost=value(0, 5, products),
                product_holding_cost=value(0, 3, products),
                product_storage=value(0, 2 * units, products),
                material_holding_cost=value(0, 6, materials),
                material_storage=value(units, 5 * units, materials),
                km_to_suppliers=whole(50, materials),
                km_to_plants=whole(50, plants),
                km_to_centres=whole(50, centres),
                resources=[some("labour", capacity=capacity, use=value(0, 2, products))],
            )

        def centre(name):
            demand = np.array(whole(most_demand, products, periods)) * rng.choice([1, 1, 1, 0.7])
            terms = some(name, price=value(0, 30, products), backorder_cost=value(0, 6, products))
            return terms | {"demand": demand.tolist()}

        data = {
            "model": "multiplant",
            "periods": periods,
            "vehicle": {"fixed_cost": value(0, 30), "cost_per_km": value(0, 1)},
            "materials": [material(f"M{m}") for m in range(materials)],
            "products": [
                some(f"P{p}", recipe=whole(2, materials), per_vehicle=int(rng.integers(2, 40)))
                for p in range(products)
            ],
            "plants": [plant(f"F{j}") for j in range(plants)],
            "centres": [centre(f"C{c}") for c in range(centres)],
        }
        return model_from_data(data, "random")

    return build
