"""A seed gives the costs that it gave in the release."""

import pytest

from . import observe

PINNED = observe.read_json(observe.HERE / "costs.json")


@pytest.mark.parametrize("part", PINNED)
def test_a_seed_gives_the_released_costs(part):
    assert list(observe.differences(PINNED[part], observe.COSTS[part]())) == []
