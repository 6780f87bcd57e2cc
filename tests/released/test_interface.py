"""All that the release offers is still there. Additions pass; removals and changes fail."""

import pytest

import workbench as wb

from . import observe

PINNED = observe.read_json(observe.HERE / "interface.json")


def holds(fact, facts):
    """Whether a released fact is still true. An argument that was needed may become optional."""
    fewer_needed = (one[:-1] + "," for one in facts if one.startswith("needs ("))
    return fact in facts or fact.startswith(tuple(fewer_needed))


@pytest.mark.parametrize("part", PINNED)
def test_nothing_is_removed_or_changed(part, cli):
    now = observe.INTERFACE[part](cli)
    assert [name for name in PINNED[part] if name not in now] == []
    pins = PINNED[part].items()
    assert [
        (name, fact) for name, facts in pins for fact in facts if not holds(fact, now[name])
    ] == []


def test_every_key_of_a_study_file_is_taken():
    wb.Study.load(observe.HERE / "every-key.toml")


@pytest.mark.parametrize("sn", ["smaller", "larger", "nominal", "variance"])
def test_every_kind_of_ratio_is_taken(sn):
    wb.Study(
        problems=[observe.problem("constrained" if sn == "larger" else "plain")],
        algorithms=[{"method": "ga", "factors": {"population": [10, 20]}}],
        budget={"evaluations": 100},
        calibration={"sn": sn},
        comparison={"pairs": "games-howell"},
    )
