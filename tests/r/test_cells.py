"""A filled-in template is signed off only if its formulas and its saved answers are sound."""

import json
import re
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pytest

import recruitxl as rx
from r_bridge.cells import formulas, saved
from recruitxl.excel.workbooks import calc
from recruitxl.reading.shapes.template import VERSION
from tests.r.conftest import seeds
from tests.support import REFERENCE, ROOT, require, run

FROZEN = ROOT / "tests" / "workbooks"
DEMO = [REFERENCE.parent / f"simulated_{name}.csv" for name in ("patients", "centres")]
ANSWERS = ["Total_Low", "Total_Median", "Total_High", "Date_Median", "Date_High", "Chance"]


@pytest.fixture(scope="module")
def office():
    require(calc.available(), "LibreOffice with its Python bridge")
    with calc.Calc() as running:
        yield running


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """A filled template of each format: the frozen ones, and today's with the demo."""
    from recruitxl.cli.main import main

    today = tmp_path_factory.mktemp("filled") / "today.xlsx"
    question = ["--census", "2026-06-30", "--by", "2027-06-30", "--target", "600"]
    command = ["template", "monitoring", "--from", DEMO[0], "--centres", DEMO[1], *question]
    assert main([*map(str, command), "--out", str(today)]) == 0
    earlier = {n: FROZEN / f"format_{n}" / "monitoring_from.xlsx" for n in range(1, VERSION)}
    return earlier | {VERSION: today}


def checked(capsys, path, *options):
    status, out, err = run(capsys, "crosscheck", path, "--json", *options)
    assert status in (0, 1), err
    found = json.loads(out)
    assert found["agrees"] == (status == 0)
    return found, [reason["cause"] for reason in found["explanations"]]


def unprotected(book, place):
    book.command(place, "Protect")
    return place


@pytest.mark.parametrize("seed", seeds(2 * VERSION, VERSION))
def test_a_sound_workbook_passes_with_rows_inserted(seed, filled, office, tmp_path, capsys):
    version, kind = seed % VERSION + 1, ("xlsx", "ods")[(seed % VERSION + seed // VERSION) % 2]
    with office.open(filled[version]) as book:
        for title in {"Centres", "Patients", "Months", "Targets"} & {*book.sheets}:
            book.command(f"{title}!A2", "InsertRowsBefore")
        book.command("Centres!A200", "DeleteRows")
        if seed < VERSION:
            book.command(unprotected(book, "Forecast!A5"), "InsertRowsBefore")
        if version > 2:
            book.command(unprotected(book, "Reported!A8"), "InsertRowsBefore")
            book.set_rows("Reported!A6", [[date(2026, 3, 31), 70]])
            for name, value in {"What_If_Centres": 5, "Follow_Up": 180, "Dropout": 0.1}.items():
                book.set(name, value)
        book.recalculate()
        book.save(path := tmp_path / f"sound.{kind}")
    found, causes = checked(capsys, path)
    assert (causes, found["workbook"]["changes"], found["agrees"]) == ([], [], True)
    verdicts = {cell["name"]: cell["verdict"] for cell in found["workbook"]["cells"]}
    assert {verdicts[name] for name in (*ANSWERS, "Alpha")} == {"agree"}
    assert found["vouched"]["cells"]["agree"] == [*verdicts.values()].count("agree")
    told = [text for text in found["not_checked"] if "earlier release" in text]
    assert len(told) == (version < VERSION) and all("template monitoring --from" in t for t in told)
    if version == 2:
        assert "outlook has since been corrected" in told[0]
        assert verdicts["Outlook_Chance"] == "not checked: earlier release"
    if version == VERSION:
        assert {*verdicts.values()} == {"agree"}
        assert {"Safe_Date", "What_If_Chance", "Last_Visit", "Evaluable"} <= {*verdicts}


def plain_formulas(template, pattern):
    """Those of Workings with this pattern, whose text LibreOffice takes with `;` for `,`."""
    return [
        (place, one.text)
        for place, one in sorted(template.sheets["Workings"].formulas.items())
        if one[1:] == (0, 0, (1, 1))
        and re.search(pattern, one.text)
        and not re.search(r'[!{]|_xl|"[^",)]', one.text)
    ]


def tamper(book, template, kind, random):
    """Spoil an open workbook in one way, and give the cell that should be named."""
    if kind in ("typed over", "stale"):
        name = random.choice(ANSWERS) if kind == "typed over" else "Total_Median"
        area = template.area(name)
        cell = formulas.address(area.sheet, (area.top, area.left))
        book.recalculate()
        if kind == "stale":
            book.set("Deadline", book.get("Deadline") + int(random.integers(30, 300)))
            return cell
        # A third of the time, with the very value that it showed.
        value = book.get(name) * random.choice([1, 1.001, 0.99])
        book.set(unprotected(book, cell), value)
    else:
        pattern, spoil = r"(?<=[-+*/^])\d+(?![\d.:])", lambda number: str(int(number[0]) + 1)
        if kind == "range":
            areas = {name: template.area(name) for name in template.names}
            tall = {
                k: a for k, a in areas.items() if a and a.sheet == "Workings" and a[3] > a[1] + 1
            }
            pattern = rf"\b({'|'.join(tall)})\b"

            def spoil(name):
                _, top, left, bottom, right = tall[name[0]]
                ends = (
                    formulas.address("S", end)[2:] for end in ((top, left), (bottom - 1, right))
                )
                return ":".join(ends)

        choices = plain_formulas(template, pattern)
        place, text = choices[random.integers(len(choices))]
        changed = re.sub(pattern, spoil, text, count=1)
        cell = unprotected(book, formulas.address("Workings", place))
        book.set_formula(cell, "=" + changed.replace(",", ";"))
    book.recalculate()
    return cell


@pytest.mark.parametrize("seed", seeds(30, 4))
def test_a_tampering_is_caught_and_its_cell_named(seed, filled, office, tmp_path, capsys):
    random = np.random.default_rng([24, seed])
    kind = ("typed over", "constant", "range", "stale")[seed % 4]
    source = filled[1 if seed < 4 else VERSION - (seed - 4) % VERSION]
    with office.open(source) as book:
        cell = tamper(book, saved.read_template(source), kind, random)
        book.save(path := tmp_path / f"spoilt.{random.choice(['xlsx', 'ods'])}")
    found, causes = checked(capsys, path)
    assert not found["agrees"] and causes[0] == ("stale" if kind == "stale" else "changed")
    assert cell in found["explanations"][0]["text"]
    changed = [change["place"] for change in found["workbook"]["changes"]]
    assert changed == ([] if kind == "stale" else [cell])


@pytest.mark.parametrize(
    "path", sorted(FROZEN.glob("format_*/*_typed.xlsx")), ids=lambda p: str(p)[-40:]
)
def test_the_template_of_every_frozen_workbook_is_kept(path):
    changes = formulas.closest(saved.read_template(path)).changes
    assert not changes, "Run `python -m tests.r.freeze COMMIT`, with the commit that made it."


def rewritten(source, path, change):
    with zipfile.ZipFile(source) as before, zipfile.ZipFile(path, "w") as after:
        for name in before.namelist():
            after.writestr(
                name, change(before.read(name).decode()) if ".xml" in name else before.read(name)
            )
    return path


TYPED = FROZEN / "format_1" / "monitoring_typed.xlsx"


def test_formulas_as_excel_saves_them_are_unchanged(tmp_path, capsys):
    """It writes a filled-down formula once, TRUE without brackets, and numbers in its own way."""
    runs = {}
    for (row, column), one in saved.read_template(TYPED).sheets["Workings"].formulas.items():
        runs[formulas.address("S", (row, column))[2:]] = 1000 * (row - one.down) + column, one.down

    def shared(found):
        index, down = runs[found[1]]
        return f'<c r="{found[1]}"{found[2]}><f t="shared" si="{index}">{found[3] * (not down)}</f>'

    def change(xml):
        if 'r="A1166"' in xml:
            xml, count = re.subn(r'<c r="(\w+)"([^>]*)><f aca="false">([^<]*)</f>', shared, xml)
            assert count > 10_000 and "1E-0" in xml
        return re.sub(r"\b1E-0+(\d)", lambda n: f"{10 ** -int(n[1]):.{n[1]}f}", xml).replace(
            "TRUE()", "TRUE"
        )

    assert checked(capsys, rewritten(TYPED, tmp_path / "excel.xlsx", change))[0]["agrees"]


def test_a_name_that_is_cut_short_is_named(tmp_path, capsys):
    def change(xml):
        return re.sub(
            r'(name="w_monthly_rate"[^<]*\$)(\d+)<', lambda m: f"{m[1]}{int(m[2]) - 9}<", xml
        )

    found, _ = checked(capsys, rewritten(TYPED, tmp_path / "name.xlsx", change))
    assert [one["place"] for one in found["workbook"]["changes"]] == ["the name w_monthly_rate"]


def test_a_workbook_with_no_saved_values_cannot_be_signed(tmp_path, capsys):
    path, page = FROZEN / "format_1" / "monitoring_from.xlsx", tmp_path / "check.xlsx"
    found, causes = checked(capsys, path, "--out", page)
    assert causes == ["unsaved"] and "Open it in Excel" in found["explanations"][0]["text"]
    labels = [row[0] for row in openpyxl.load_workbook(page)["Cross-check"].values]
    assert "FAILS" in labels[1] and "Signature" not in labels


def test_the_cells_answer_their_own_question_whatever_else_is_asked(tmp_path, capsys):
    found, _ = checked(capsys, TYPED, "--by", "2028-01-01", "--out", page := tmp_path / "c.xlsx")
    cells = {cell["name"]: cell for cell in found["workbook"]["cells"]}
    assert (
        found["agrees"]
        and [cells["Total_High"][side] for side in ("saved", "ours", "r")] == [59] * 3
    )
    rows = dict(openpyxl.load_workbook(page)["Cross-check"].values)
    assert rows["Workbook's cells"].startswith("9 of 9 figures agree") and "Signature" in rows


def test_python_says_when_it_has_not_seen_the_cells():
    trial = rx.read(TYPED)
    assert rx.crosscheck(trial, workbook=TYPED).vouched["cells"] == (9, 9)
    alone = rx.crosscheck(trial)
    assert alone.vouched["cells"] == (0, 0) and "spreadsheet's cells" in alone.not_checked[0]


@pytest.mark.parametrize("version", [1, 2])
def test_the_template_on_worksheet_functions(version, capsys):
    found, _ = checked(capsys, FROZEN / f"format_{version}" / "monitoring_functions_typed.xlsx")
    assert found["agrees"] and found["vouched"]["cells"]["agree"] >= 9
