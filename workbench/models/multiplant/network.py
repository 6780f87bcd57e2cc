"""An instance as arrays, with every value spelled out for each period."""

from typing import NamedTuple

from workbench.models.fields import Indices, Records, record_type
from workbench.solver.problem import Floats

# Decimal inputs are inexact in binary, so a value this near a limit or a half counts as on it.
SLACK = 1e-7


MAKING = record_type("setup_time unit_time setup_cost unit_cost holding_cost storage")
BUYING = record_type("price order_cost supply yield_rate safety_factor room")
STORING = record_type("holding_cost storage trip_cost")
SELLING = record_type("demand price backorder_cost backlog_limit")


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
