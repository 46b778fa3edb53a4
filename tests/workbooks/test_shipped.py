"""The files in workbooks/: that they are current, and hold only what any Excel 2016 can open."""

import io
import re
import zipfile
from datetime import date
from graphlib import TopologicalSorter
from random import Random

import ironcalc
import pytest
from openpyxl.utils import range_boundaries

from recruitxl.excel.workbooks import calc, templates, verify
from recruitxl.excel.workbooks.monitoring import contents
from recruitxl.excel.workbooks.monitoring.contents import Contents
from tests.support import CASES, ROOT
from tests.workbooks import pack, trials
from tests.workbooks.sheets import (
    REBUILD,
    assert_shows_what_it_calculates,
    cells,
    formulas,
    precedents,
)

FILES = {name: ROOT / "workbooks" / f"{name}.xlsx" for name in templates.TITLES}
MACRO_FREE = ("monitoring", "planning")


def parts(content):
    """A file's contents, which unlike its bytes do not depend on the version of zlib."""
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def test_there_is_one_file_for_each_template():
    assert set((ROOT / "workbooks").glob("*.xls*")) == set(FILES.values())


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_what_the_builder_makes_now(name):
    shipped, built = parts(FILES[name].read_bytes()), parts(templates.build(name))
    assert not [part for part in shipped | built if shipped.get(part) != built.get(part)], REBUILD
    assert not [part for part in shipped if re.search("vba|external|connection", part, re.I)]
    assert b"iterate" not in shipped["xl/workbook.xml"]


@pytest.mark.parametrize("name", FILES)
def test_a_preview_shows_an_answer_and_no_error(name):
    stored = cells(FILES[name], values=True)
    assert not [place for place, cell in stored.items() if cell.data_type == "e"]
    front = stored["About!B1"].parent.parent.worksheets[0]
    shown = {cell.value for row in front.iter_rows(max_row=7) for cell in row}
    assert {"Data check", "OK", "Simulated example"} <= shown
    assert FILES[name].stat().st_size < 2_500_000


@pytest.mark.parametrize("name", FILES)
def test_no_formula_leads_back_to_itself(name):
    """Not even by a branch that is never taken, of which Excel may warn and LibreOffice not."""
    TopologicalSorter(precedents(FILES[name])).prepare()


def test_no_call_of_a_function_is_on_a_protected_sheet():
    """Excel may need them entered again with Replace, which passes over such a sheet."""
    path = FILES["monitoring_functions"]
    calling = [place for place, text in formulas(path).items() if re.search(r"RECRUIT\w*\(", text)]
    assert calling and not [
        place for place in calling if cells(path)[place].parent.protection.sheet
    ]


@pytest.mark.parametrize("name", MACRO_FREE)
def test_the_stored_values_are_true_and_the_front_sheet_prints_on_one_page(office, name):
    with office.open(FILES[name]) as book:
        book.recalculate()
        assert_shows_what_it_calculates(book, FILES[name])
    front = cells(FILES[name])["About!B1"].parent.parent.worksheets[0]
    assert front.sheet_properties.pageSetUpPr.fitToPage
    assert front.page_setup.fitToHeight in (None, 1) and front.page_setup.fitToWidth in (None, 1)


def test_the_public_names():
    answers = "Total_Low Total_Median Total_High Date_Low Date_Median Date_High Chance"
    leading = " ".join(f"Outlook_{name}" for name in answers.split())
    shared = f"Deadline Target Level {answers} {leading} Status Format_Version"
    monitoring = (
        f"{shared} Census Alpha Beta Data_From More_Centres Total_So_Far Target_To_Date "
        "Required_Rate Recent_Rate Checkpoint_Date Checkpoint_Target Checkpoint_Red "
        "Checkpoint_Amber Checkpoint_Green Trial_Name Extra_From Extra_Pace Recruited Safe_Date "
        "Outlook_Extra_Centres Outlook_Extra_Chance To_Call What_If_Centres What_If_Rate "
        "What_If_Deadline What_If_Chance What_If_Date Follow_Up Dropout Evaluable_Target "
        "Last_Visit Last_Visit_Early Last_Visit_Late Evaluable Evaluable_Low Evaluable_High "
        "To_Recruit"
    )
    promised = {
        "monitoring": monitoring,
        "monitoring_functions": f"{monitoring} Method Options",
        "planning": f"{shared} Chance_Wanted Extra_From Extra_Pace Mean_Rate Rate_Low Rate_High "
        "Spread Delay_Mean Delay_SD Never_Open Extra_Centres Extra_Chance Outlook_Extra_Centres "
        "Outlook_Extra_Chance Checkpoint_Date Checkpoint_Target Checkpoint_Red Checkpoint_Amber "
        "Checkpoint_Green",
    }
    page = (ROOT / "docs" / "workbooks.md").read_text(encoding="utf-8")
    for name, path in FILES.items():
        found = cells(path)["About!B1"].parent.parent.defined_names
        assert {key for key in found if not key.startswith("w_")} == set(promised[name].split())
        assert not [key for key in promised[name].split() if f"`{key}`" not in page]


class Iron:
    """monitoring.xlsx in IronCalc, which shares no code with LibreOffice, as a `calc.Book`."""

    def __init__(self):
        self.model = ironcalc.load_from_xlsx(str(FILES["monitoring"]), "en", "UTC")
        self.names = {name["name"]: name["formula"] for name in self.model.get_defined_name_list()}
        self.sheets = [sheet["name"] for sheet in self.model.get_worksheets_properties()]

    def _area(self, place):
        sheet, area = self.names.get(place, place).split("!")
        return self.sheets.index(sheet.strip("'")), *range_boundaries(area)

    def clear(self, place):
        """The file's tables are empty already."""

    def set(self, place, value):
        self.set_rows(place, [[value]])

    def set_rows(self, place, rows):
        sheet, left, top, _, _ = self._area(place)
        for down, row in enumerate(rows, top):
            for along, value in enumerate(row, left):
                if isinstance(value, str):
                    self.model.update_cell_with_text(sheet, down, along, value)
                elif value is not None:
                    number = calc.serial(value) if isinstance(value, date) else value
                    self.model.update_cell_with_number(sheet, down, along, number)

    def get(self, place):
        return self.rows(place)[0][0]

    def rows(self, place):
        sheet, left, top, right, bottom = self._area(place)
        return [
            [self.model.get_cell_value(sheet, down, along) for along in range(left, right + 1)]
            for down in range(top, bottom + 1)
        ]


@pytest.mark.parametrize(
    ("file", "kind"), [("staggered.csv", "log"), ("underdispersed.csv", "grid")]
)
def test_a_second_engine_against_R_and_python(file, kind):
    """Each case's patients are given dates. Neither is the example that the file holds."""
    (case,) = (case for case in CASES if case["file"] == file)
    census, by = (date.fromisoformat(case[key]) for key in ("census", "by"))
    listed, draw = contents.reference(file), Random(2).uniform
    log = tuple(
        (name, opened + (min(closed or census, census) - opened) * draw(0, 1) ** 0.5)
        for name, opened, recruited, closed, *_ in listed
        for _ in range(recruited)
    )
    listed = tuple(centre._replace(recruited=None) for centre in listed)
    data = Contents(census, listed, by, case["target"], patients=log)
    book = Iron()
    data = pack.with_every_input(trials.by_month(data) if kind == "grid" else data, seed=4)
    verify.enter(book, data)
    book.model.evaluate()
    pack.assert_whole_pack(book, data, trials.assert_whole_front(book, data)["outlook"].trial)
    found, expected = verify.answers(book), case["adjusted"]
    assert [found["adjusted"][key] for key in ("total", "dates")] == [
        expected["total"],
        expected["dates"],
    ]
    assert found["adjusted"]["chance"] == pytest.approx(expected["chance"], abs=1e-6)
    for name in ("alpha", "beta"):
        assert found[name] == (pytest.approx(case[name], 1e-5) if case[name] else "infinite")
