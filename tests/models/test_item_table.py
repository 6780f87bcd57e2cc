import pandas as pd
import pytest

from workbench.errors import InputError
from workbench.models import load_instance
from workbench.models.registry import model_from_data

HEADER = "name,demand,max_rate,setup_time,setup_cost,holding_cost,shelf_life\n"
ROWS = "A,1000,3000,0.0005,70,10,0.2\n007,500,2500,0.001,80,12.5,\n"
KEYS = HEADER.strip().split(",")
ITEMS = [
    dict(zip(KEYS, ("A", 1000, 3000, 0.0005, 70, 10, 0.2), strict=True)),
    dict(zip(KEYS, ("007", 500, 2500, 0.001, 80, 12.5), strict=False)),
]


@pytest.fixture
def load(tmp_path):
    def read(text, items='"items.csv"'):
        (tmp_path / "items.csv").write_text(text, encoding="utf-8")
        (tmp_path / "a.toml").write_text(f'model = "elsp"\nitems = {items}', encoding="utf-8")
        return load_instance(tmp_path / "a.toml")

    return read


@pytest.mark.parametrize(
    "text",
    [
        HEADER + ROWS,
        (HEADER + ROWS).replace(",", ";").replace(".", ","),
        "Our items\n\nItem,Demand,Max rate,Setup time (years),Setup Cost,holding cost,Shelf life\n"
        + ROWS,
    ],
)
def test_a_table_gives_the_same_items_as_a_list(load, text):
    model = load(text)
    assert model.data["items"] == ITEMS
    assert model_from_data(model.data, "again").machine.names == ["A", "007"]


def test_a_workbook_with_a_named_sheet(load, tmp_path):
    with pd.ExcelWriter(tmp_path / "items.xlsx") as book:
        pd.DataFrame(ITEMS[:1]).to_excel(book, sheet_name="old", index=False)
        pd.DataFrame(ITEMS).to_excel(book, sheet_name="new", index=False)
    assert load("", '{ file = "items.xlsx", sheet = "new" }').data["items"] == ITEMS


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("shelf_life", "shelf_live", "did you mean 'shelf_life'"),
        (",80,", ",,", "line 3, column 'setup_cost'"),
        (",80,", ",-80,", "line 3: setup_cost: should be greater"),
        ("0.2", "two weeks", "'two weeks' is not a number"),
        ("007", "A", "2 are named 'A'"),
        ("max_rate", "demand", "two columns hold 'demand'"),
    ],
)
def test_a_fault_is_named_with_its_place(load, old, new, words):
    with pytest.raises(InputError, match=words):
        load((HEADER + ROWS).replace(old, new))


def test_mixed_units_of_time_are_refused(load):
    header = HEADER.replace("demand", "Demand (units/year)")
    assert load(header.replace("setup_time", "Setup time (years)") + ROWS).data["items"] == ITEMS
    with pytest.raises(InputError, match="is in hours"):
        load(header.replace("setup_time", "Setup time (h)") + ROWS)
