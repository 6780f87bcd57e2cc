"""The inputs of a run, as digests. They are stored with it, to be compared with a later study's."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Self

# What messages call the inputs that have a rule of their own.
BUDGET, RESULT, VERSION = "the budget", "`result`", "`version`"
READING = "how a cost is read"
UNRECORDED = "the code or the files since an earlier release"


@dataclass(frozen=True)
class PartInputs:
    """What the algorithm or the problem contributes. Each mapping gives digests.

    Attributes:
        given: Of values from the study's keys.
        version: Where two runs both have one, it stands for all of the following.
        code: Of the reached code, and of the files that are certainly read.
        named: Of the files that are named, and may be read.
        opened: Of the files that the run was seen to open.
    """

    given: Mapping[str, str] = field(default_factory=dict)
    version: str | None = None
    code: Mapping[str, str] = field(default_factory=dict)
    named: Mapping[str, str] = field(default_factory=dict)
    opened: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class RunInputs:
    """All that a run depends on beside its settings and seed.

    Attributes:
        parts: The algorithm's, and the problem's.
        observed: The run was watched to its end, so that `opened` is complete.
    """

    budget: Mapping[str, float] | None
    parts: tuple[PartInputs, ...]
    observed: bool = False

    def to_json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> Self:
        data = json.loads(text)
        return cls(**data | {"parts": tuple(PartInputs(**part) for part in data["parts"])})


def differing(one: Mapping[str, str], other: Mapping[str, str]) -> Iterator[str]:
    return (name for name in {**one, **other} if one.get(name, "") != other.get(name, ""))
