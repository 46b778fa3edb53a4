"""What is peculiar to RECRUIT: its block and pairs, its messages and its cache."""

from datetime import date

import pytest

import recruitxl as rx
from recruitxl.analysis import fitting
from recruitxl.answer import inputs
from recruitxl.excel.calling import cache
from recruitxl.excel.functions import FUNCTIONS
from recruitxl.excel.libreoffice import server
from tests.excel.cases import demo, message
from tests.excel.standin import Worksheet, call
from tests.support import REFERENCE

RECRUIT = FUNCTIONS["RECRUIT"]
LOG, CENTRES = demo("patients"), demo("centres")
BLOCK = [("Census", date(2026, 6, 30)), ("Target", 600), ("Deadline", date(2027, 6, 30))]
FLAGGED = [(*LOG[0], "Eligible")] + [
    (*row, "Yes" if place % 30 else "No") for place, row in enumerate(LOG[1:])
]


def asked(what, *pairs, block=BLOCK, data=LOG):
    return RECRUIT(what, data, CENTRES, block, *pairs)


def in_python(**settings):
    files = (REFERENCE.parent / f"simulated_{name}.csv" for name in ("patients", "centres"))
    return rx.ask(*files, census="2026-06-30", target=600, by="2027-06-30", **settings)


def test_it_follows_the_outlook_unless_a_method_is_named():
    trial = rx.read(dict(zip(LOG[0], zip(*LOG[1:], strict=True), strict=True)), census="2026-06-30")
    for pairs, model in (((), rx.outlook(trial)), (("method", "Adjusted"), rx.fit(trial))):
        assert RECRUIT("total", LOG, None, BLOCK, *pairs) == [[model.total_by("2027-06-30").median]]


def test_names_may_be_spelled_any_way_and_a_pair_overrules_the_block():
    block = [("Setting", "Value"), ("The question", None), (None, None), *BLOCK]
    block.append(("ADD-CENTERS:", 3))
    assert asked(" Safe_Date ", block=block) == [[in_python(add_centres=3)["safe date"]]]
    assert asked("chance", "add centres", 0, block=block) == [[in_python()["chance"]]]
    assert asked("chance", "add centres", None, block=block) == asked("chance", block=block)


def test_a_what_if_dragged_down_is_the_curve_of_centres_needed():
    curve = dict(asked("centres curve")[1:])
    for extra in list(curve)[:4]:
        assert asked("chance", "add centres", extra) == [[pytest.approx(curve[extra])]]


def test_a_value_may_be_a_range():
    pilots = [(date(2026, 12, 31), 400), (date(2027, 3, 31), 500)]
    rows = asked("checkpoints", "checkpoint", pilots)[1:]
    assert [row[2] for row in rows] == list(in_python(checkpoint=pilots)["checkpoints"]["red"])
    scenarios = [("Add", "Rate factor"), (5, None), (None, 0.8)]
    heading, *rows = asked("what if", "what if", scenarios)
    wanted = in_python(what_if=["add=5", "rate-factor=0.8"])["what if"]["chance"]
    assert [row[heading.index("Chance")] for row in rows] == list(wanted)
    assert asked("total", "rate", 1, "rate range", [(0.8, 1.2)]) == [
        [in_python(rate=1, rate_range=(0.8, 1.2))["total"]]
    ]


def test_text_comes_whole_and_the_summary_needs_no_format():
    [[headline]] = asked("headline")
    assert headline == in_python()["headline"] and len(headline) > 255
    summary = dict(asked("summary"))
    assert summary["Recruited so far"] == 184 and "184 patients" in summary["Data"]
    assert summary["Date of the target"] in headline and summary["Chance in time"] in headline


def test_a_question_names_the_row_that_answers_it():
    said = message(asked("total", data=FLAGGED))
    assert '"where" | "Eligible!=No" (gives 177)' in said
    assert any('"where" | "Eligible!=No"' in line for [line] in asked("summary", data=FLAGGED))
    answered = [*BLOCK, ("where", "Eligible!=No")]
    assert asked("recruited", data=FLAGGED, block=answered) == [[177]]


@pytest.mark.parametrize(
    ("arguments", "block", "said"),
    [
        (("chanse",), BLOCK, "Try chance"),
        (("",), BLOCK, "what is blank"),
        (("total", "add centre", 3), BLOCK, "Write add centres"),
        (("total", None, 3), BLOCK, "value1 has no name"),
        (("total", "target", 5, "Target", 6), BLOCK, '"target" is given twice'),
        (("chance",), BLOCK[:2], 'Give the setting "by"'),
        (("total",), [*BLOCK, ("Tagret", 5)], "Row 4 of the settings: 'Tagret' is not a setting"),
        (("total",), [*BLOCK, (None, 5)], 'Row 4 of the settings: "5" has no name'),
        (("total",), [*BLOCK, ("level", "#N/A")], "Row 4, settings: the cell shows #N/A"),
        (("total",), [(*row, "note") for row in BLOCK], "two columns"),
        (("total",), [*BLOCK, ("pace", "fast")], "is 'fast'. Give a number"),
    ],
)
def test_a_slip_gets_one_message(arguments, block, said):
    assert said in message(asked(*arguments, block=block))


@pytest.mark.parametrize("name", ["data", "groups", "earlier", "fit", "script", "out", "record"])
def test_no_setting_reads_writes_or_runs_a_file(name, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("centre,exposure,recruited\nA,100,5\n")
    for cells in (asked("total", name, str(path)), asked("total", block=[(name, str(path))])):
        assert message(cells).startswith("#RECRUIT")
    assert "reads no file" in message(RECRUIT("total", str(path)))
    assert [one.name for one in tmp_path.iterdir()] == ["table.csv"]


def test_many_formulas_read_once_and_fit_once(monkeypatch):
    calls = []
    for module, name in ((inputs, "load"), (fitting, "fit")):
        real = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *a, f=real, n=name, **k: calls.append(n) or f(*a, **k)
        )
    cache.kept.clear()
    given = {"data": Worksheet().put(LOG), "settings": Worksheet().put(BLOCK), "name1": "target"}
    for target in range(400, 400 + 2 * cache.SIZE):
        assert 0 < call("RECRUIT", what="chance", **given, value1=target)[0][0] < 1
    assert calls == ["load", "fit"]


def test_libreoffice_keeps_a_typed_zero_after_a_name():
    def cells(*pair):
        values = ["total", LOG, 0, [("census", 46203), ("by", 46568)], *pair]
        return server.answer("RECRUIT", [{"values": value} for value in values])

    assert cells("more centres", 0)[0][0] < cells()[0][0] == cells(0, 0)[0][0]


def test_rows_fills_a_table_out_with_blanks_and_never_cuts_one():
    table = asked("adjusted")
    assert asked("adjusted", "rows", 5) == [*table, *[[""] * len(table[0])] * 2]
    assert "has 3 rows, and there is room for 2" in message(asked("adjusted", "Rows", 2))


def test_a_row_of_options_takes_several_answers_as_a_message_writes_them():
    for typed in ("where Eligible!=No; expect 177", '"where" | "Eligible!=No"; "expect" | "177"'):
        assert asked("recruited", data=FLAGGED, block=[*BLOCK, ("Options", typed)]) == [[177]]


def test_the_summary_has_its_alerts_near_the_top_and_calls_an_even_spread_one():
    rows = asked("summary", "census", "2026-05-31")
    labels = [label for label, _ in rows]
    assert labels.index("Data check") == labels.index("Data") + 1 and "Target to date" not in labels
    assert asked("notes", "census", "2026-05-31")[0][0].startswith(dict(rows)["Data check"])
