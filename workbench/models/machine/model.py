"""What the two one-machine models read alike."""

from pathlib import Path
from typing import Any, Self

from workbench.models.machine.instance import read_machine
from workbench.models.model import Model


class OneMachine(Model):
    """The base of the models that schedule one machine."""

    cost_unit = "cost per unit of time"

    def __init__(self, data: dict[str, Any], source: str) -> None:
        super().__init__(data, source)
        self.machine = read_machine(data, source)

    @classmethod
    def from_file(cls, data: dict[str, Any], source: str, folder: Path) -> Self:
        if not isinstance(data.get("items"), str | dict):
            return cls(data, source)
        from workbench.models.machine.item_table import read_items

        items, note = read_items(data["items"], folder, source)
        model = cls(data | {"items": items}, source)
        model.notes.append(note)
        return model
