"""An instance as arrays, with every value spelled out for each period."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.solver.problem import Floats

Records = NDArray[Any]
Indices = NDArray[np.int64]

# Decimal inputs are inexact in binary, so a value this near a limit or a half counts as on it.
SLACK = 1e-7


def _record(fields: str) -> np.dtype:
    return np.dtype([(name, np.float64) for name in fields.split()], align=True)


MAKING = _record("setup_time unit_time setup_cost unit_cost holding_cost storage")
BUYING = _record("price order_cost supply yield_rate safety_factor room")
STORING = _record("holding_cost storage trip_cost")
SELLING = _record("demand price backorder_cost backlog_limit")


class Network(NamedTuple):
    """A limit that the file leaves out is infinite. `room` is a unit's share of a vehicle."""

    making: Records  # [period, plant, product]
    buying: Records  # [period, material]
    storing: Records  # [period, plant, material]; a trip comes from the material's supplier
    selling: Records  # [period, centre, product]
    time: Floats  # [period, plant], after efficiency
    capacity: Floats  # [period, plant, resource], after efficiency
    resource_use: Floats  # [period, plant, resource, product]
    recipe: Floats  # [material, product]
    room: Floats  # [product]
    transfer_cost: Floats  # [period, to plant, from plant], a trip
    delivery_cost: Floats  # [period, centre], a trip from its home plant
    home: Indices  # [centre]
    neighbours: Indices  # [plant, rank]: the other plants, nearest first


class Names(NamedTuple):
    products: list[str]
    materials: list[str]
    plants: list[str]
    centres: list[str]
    resources: list[list[str]]  # [plant, resource]
