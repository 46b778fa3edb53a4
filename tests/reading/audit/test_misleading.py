"""A misleading column or row is read rightly or asked about; a harmless one draws no question.

The trials are simulated, so the right total is known. READING_ROUNDS=10 runs 10 times as many.
"""

import os
from collections import Counter
from datetime import date, timedelta
from itertools import accumulate
from random import Random

import pytest

from recruitxl.errors import InputError, QuestionError
from recruitxl.reading import Options
from recruitxl.reading.formats.sheet import Sheet
from tests.reading.spellings import CENSUS
from tests.reading.tables import answers, question, read, refusal

ROUNDS = int(os.environ.get("READING_ROUNDS", 1))
TOWNS = ["Ashby", "Brook", "Carlow", "Denby", "Elmet", "Frome", "Goole", "Hythe", "Irlam"]
MONTHS = [date(2025 + m // 12, m % 12 + 1, 1) for m in range(6, 18)]
# Marks in plain words, which count beside any date; and those that may be a vague date's rule.
PLAIN = [
    ("Eligible?", "Y", "N"), ("IsDeleted", False, True), ("Voided", "", "X"), ("Keep", 1, 0),
    ("Record state", "Current", "Obsolete"), ("Status", "On study", "Not eligible"),
    ("Statut", "Inclus", "Annulé"), ("Environment", "PROD", "UAT"), ("RowStatus", "A", "D"),
    ("Notes", "", "Randomised twice, ignore"), ("Deleted on", "", "2026-06-20"),
    ("Entered in error", "No", "Yes"), ("Entered wrongly", "No", "Yes"),
    ("Entered by mistake", "", "Y"), ("Protocol", "ABC-1", "XYZ-2"),
]  # fmt: skip
FLAGS = [
    ("Geeignet", "Ja", "Nein"), ("Status", 2, 9), ("Kelpoinen", "Kyllä", "Ei"),
    ("合格", "是", "否"),
    ("Screening result", "Pass", "Fail"), ("Result", "Enrolled", "Declined"), ("Arm", "A", ""),
    ("Reason not enrolled", "", "Too old"), ("Rand no", "R7", ""),
]  # fmt: skip
TRAITS = [
    ("Sex", "MF"), ("Arm", ["Active", "Placebo"]), ("Heart failure", ["Yes", "No", "No", "No"]),
    ("Active cancer", [0, 0, 0, 1]), ("Status", ["On treatment", "Completed", "Withdrawn"]),
    ("Marital status", ["Single", "Married"]), ("Age", range(40, 80)), ("rand_complete", "2220"),
    ("Stage", ["I", "II", "III"]), ("Comment", ["", "", "phoned GP"]), ("Eligible", ["Yes"]),
    ("Withdrawal reason", ["", "", "", "Declined further visits"]), ("Nurse", "AAAAAB"),
]  # fmt: skip


class World:
    """A random trial, and its tables."""

    def __init__(self, seed):
        self.random = random = Random(seed)
        self.names = random.sample(TOWNS, random.randint(5, 9))
        self.opened = {name: MONTHS[0] + timedelta(random.randint(0, 150)) for name in self.names}
        self.patients = [
            (name, day + timedelta(random.randint(0, (CENSUS - day).days)))
            for name, day in self.opened.items()
            for _ in range(random.randint(5, 16))
        ]
        self.totals = Counter(name for name, _ in self.patients)
        self.monthly = Counter((name, day.replace(day=1)) for name, day in self.patients)

    def word(self):
        """A heading or label that no list holds."""
        return "".join(self.random.choice("gkxz") + self.random.choice("aou") for _ in range(4))

    def log(self, patients=None):
        rows = ([f"P{n + 100}", *each] for n, each in enumerate(patients or self.patients))
        return [["Subject", "Site", self.random.choice(["Randomised", "Enrolment date"])], *rows]

    def table(self):
        rows = ([name, self.opened[name], self.totals[name]] for name in self.names)
        return [["Site", "Opened", "Randomised"], *rows]

    def grid(self):
        rows = ([name, *(self.monthly[name, m] for m in MONTHS)] for name in self.names)
        return [["Site", *(f"{month:%b-%y}" for month in MONTHS)], *rows]


def beside(rows, heading, cells):
    return [[*row, cell] for row, cell in zip(rows, [heading, *cells], strict=True)]


def flag(world):
    random = world.random
    made_up = [(world.word(), "Yes", "No"), (world.word(), 0, 1)]
    heading, good, bad = mark = random.choice(PLAIN + FLAGS + made_up)
    extra = [(random.choice(world.names), CENSUS - timedelta(n)) for n in range(1, 50, 16)]
    cells = [good] * len(world.patients) + [bad] * len(extra)
    rows = beside(world.log(world.patients + extra), heading, cells)
    rows[0][2] = random.choice(["Date", "Consent date", *[rows[0][2]] * 3 * (mark in PLAIN)])
    return rows


def part_beside_total(world):
    head, *rows = world.table()
    heading = world.random.choice(["Overall to date", "Gesamt", "Since start", world.word()])
    return [[*head, heading], *([*row[:2], world.random.randint(0, 2), row[2]] for row in rows)]


def summary_row(world):
    label = world.random.choice(["Whole study", "Ensemble", "合計", world.word()])
    if world.random.random() < 0.5:
        head, *rows = world.grid()
        sums = map(sum, zip(*(row[1:] for row in rows), strict=True))
        return [head, *rows, [label, *world.random.choice([list, accumulate])(sums)]]
    rows, day = world.table(), world.random.choice([CENSUS, min(world.opened.values())])
    rows.insert(world.random.choice([1, len(rows)]), [label, day, len(world.patients)])
    return rows


def hidden_id(world):
    head, *rows = world.log()
    rows = sorted(rows + world.random.sample(rows, world.random.choice([1, 3, len(rows)])))
    return beside([[world.word(), *head[1:]], *rows], "RecordId", range(len(rows)))


def entered_twice(world):
    head, *rows = world.log()
    ending = world.random.choice(["--2", "_copy", " (2)", "b"])
    return [head, *rows, *([row[0] + ending, *row[1:]] for row in rows[::7])]


def row_for_each_form(world):
    head, *rows = world.log()
    forms = world.word(), world.word()
    return [[*head[1:], "Page"], *([*row[1:], form] for row in rows for form in forms)]


def running_totals(world):
    head, *rows = world.grid()
    begin = world.random.choice([1, 7])
    totals = [
        [row[0], *(sum(row[begin if m >= begin else 1 : m + 1]) for m in range(1, 13))]
        for row in rows
    ]
    # One more patient was reported for a month, and then struck off.
    totals[0][-2] = totals[0][-1] + 1
    return [head, *totals]


def plans(world):
    head, *rows = world.grid()
    plan, real = world.random.choice([("Target", "Actual"), (world.word(), world.word())])
    pairs = [(row[0], *each) for row in rows for each in ((plan, [2] * 12), (real, row[1:]))]
    return world.random.choice(
        [
            [["Site", "", *head[1:]], *([name, kind, *cells] for name, kind, cells in pairs)],
            [head, *([f"{name} - {kind}", *cells] for name, kind, cells in pairs)],
            [head, *rows, [plan, *[5] * 12]],
        ]
    )


def visits(world):
    labels = world.random.choice([("Screening", "Randomisation"), (world.word(), world.word())])
    rows = [
        [person, name, day - timedelta(before), label]
        for person, name, day in world.log()[1:]
        for label, before in zip(labels, (5, 0), strict=True)
    ]
    failed = ["P1", world.names[0], CENSUS, labels[0]]
    return [["Subject", "Site", "Date", "Visit"], *rows, failed]


def slip(world):
    rows = world.log()
    name = rows[3][1]
    rows[3][1] = world.random.choice([name[:2] + name[3:], f"{name}e", f"{name} Hospital"])
    return rows


def wrong_year(world):
    rows = world.log()
    day = rows[9][2]
    rows[9][2] = day.replace(year=day.year + world.random.choice([-10, -3, 10, 36]))
    return rows


def endings(rows, options):
    """Every trial that some answers lead to. Each choice must give the total that it promised."""
    try:
        return [read(Sheet(rows), **vars(options))]
    except QuestionError as error:
        found = []
        for choice in error.choices:
            answered = options.plus(choice.options)
            assert answered != options, error
            try:
                own = endings(rows, answered)
            except InputError:
                assert choice.total is None
                continue
            assert choice.total in (None, *(trial.total for trial in own)), error
            found += own
        return found


TRAPS = [
    flag, part_beside_total, summary_row, hidden_id, entered_twice, row_for_each_form,
    running_totals, plans, visits, slip, wrong_year,
]  # fmt: skip


@pytest.mark.parametrize("trap", TRAPS)
def test_the_total_is_right_or_asked_about(trap):
    for seed in range((60 if trap is flag else 15) * ROUNDS):
        world = World(seed)
        rows = trap(world)
        found = [sorted(trial.recruited) for trial in endings(rows, Options())]
        if trap is running_totals and sorted(world.totals.values()) not in found:
            # Too few centres fall to show that the totals start again: that answer is refused.
            assert question(Sheet(rows)).choices[0].total is None, seed
        else:
            assert sorted(world.totals.values()) in found, (seed, rows[0])


def test_harmless_columns_draw_no_question():
    for seed in range(40 * ROUNDS):
        world = World(seed)
        random, log, table = world.random, world.log(), world.table()
        for heading, cells in random.sample(TRAITS, 2):
            log = beside(log, heading, random.choices(cells, k=len(log) - 1))
        for heading, times in (("Screened", 2), ("Target", 3), ("Withdrawn", 0)):
            table = beside(table, heading, [row[2] * times + seed % 3 for row in table[1:]])
        for rows in (log, table, world.grid()):
            assert read(Sheet(rows)).total == len(world.patients), seed


def test_a_doubt_that_changes_nothing_is_not_raised():
    rows = [f"A,2026-03-{day},Y" for day in range(11, 20)]
    table = " / ".join(["site,date,Eligible", *rows, "A,2026-07-09,N"])
    assert read(table).total == 9
    assert [choice.total for choice in question(table, census="2026-07-31").choices] == [9, 10]


def test_the_expected_total_answers_or_refuses():
    world = World(0)
    rows = world.log(world.patients + world.patients[:4])
    rows = beside(rows, "Deleted", ["No"] * len(world.patients) + ["Yes"] * 4)
    total = len(world.patients)
    assert read(Sheet(rows), expect=total).source.answers
    assert read(Sheet(rows), expect=total + 4).total == total + 4
    assert f"the data give {total} or {total + 4}" in str(question(Sheet(rows), expect=total + 1))
    with pytest.raises(InputError, match=f"expect 1 patient, but the data give {total} by"):
        read(Sheet(world.log()), expect=1)


def test_a_year_that_breaks_the_order_of_a_log():
    days = [date(2024, 9, 2) + timedelta(17 * n) for n in range(38)]
    days[30] = days[30].replace(year=2025)
    error = question(Sheet([["site", "date"], *(["A", day] for day in days)]))
    assert error.choices[0].options == {"correct": "2025-01-25=2026-01-25"}


def test_rows_that_were_pasted_twice():
    head, *rows = (row[1:] for row in World(1).log())
    error = question(Sheet([head, *rows, *rows[10:20]]))
    assert f"row {len(rows) + 2}, the rows repeat those from row 12" in error.question


@pytest.mark.parametrize(
    "table",
    [
        "site,opened,arm,recruited / A,2026-01-05,x,3 / A,2026-01-05,z,4 / B,2026-01-05,x,1 / "
        "B,2026-01-05,z,0",
        "site,arm,month,n / A,x,2026-06,3 / A,z,2026-06,4 / B,x,2026-06,1 / B,z,2026-06,0",
        "site,arm,May-26,Jun-26 / A,x,2,1 / A,z,4,0 / B,x,1,0 / B,z,0,0",
    ],
)
def test_the_parts_of_a_count_may_be_added_up(table):
    assert [choice.total for choice in question(table).choices] == [4, 4, 8]
    assert read(table, accept="arm").recruited.tolist() == [7, 1]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("site,B/F,May-26,Jun-26 / A,9,1,2 / B,4,2,0", '(18 patients): --correct "B/F=2026-04"'),
        ("site,May-26,Jun-26,Gesamt / A,1,2,9 / B,2,0,4", 'Use "Gesamt" alone'),
        ("site,opened,Enrolled,Net / A,2026-01-05,9,8 / B,2026-01-05,4,4", '"Net" (12 patients)'),
        ("site,opened,Got / A,2026-01-05,9 / B,2026-01-05,4", '"Got" (13 patients)'),
        ("site,opened,n / Leeds,2026-01-05,9 / Leedz,2026-01-05,9", "Leave it out (9 patients)"),
        ("patient,site,date,Visit / 1,A,2026-03-02,V1 / 2,A,2026-03-03,V2", "Visit=V2"),
        (
            "site,opened,n / A,2026-01-05,9 / B,2026-01-05,4 / Whole study,2026-01-05,12",
            "as a total (13 patients)",
        ),
    ],
)
def test_other_doubts(table, words):
    assert words in str(question(table))


@pytest.mark.parametrize(
    "heading",
    [
        "When was the patient randomised?",
        "On what date was the participant randomized?",
        "3. Date of allocation",
        "Datum Randomisierung",
    ],
)
def test_a_long_heading_wins_over_consent(heading):
    log = f"patient,site,Consent date,{heading} / 1,A,2026-03-02,2026-03-09 / 2,A,2026-03-03,"
    assert read(log).history.end.tolist() == [-113]


def test_a_remark_is_quoted_only_in_its_telling_words():
    error = question("site,date,Notes / A,2026-03-02, / A,2026-03-03,Ann Lee: duplicate")
    assert "Lee" not in str(error) and error.choices[0].total == 1


def test_a_heading_that_ends_like_a_sign_can_be_filtered():
    table = "site,opened,Kind!,n / A,2026-01-05,p,3 / A,2026-01-05,q,4 / B,2026-01-05,p,2 / "
    assert [c.total for c in question(f"{table}B,2026-01-05,q,0").choices] == [5, 4, 9]


def test_a_test_site_is_left_out_of_the_list_too():
    log = "Site,Date / A,2026-03-01 / B,2026-03-02 / Training site,2026-03-02"
    listed = "centre,opened / A,2026-01-01 / B,2026-01-01 / Training site,2026-01-01"
    choice = question(log, listed).choices[0]
    assert (choice.total, read(log, listed, **choice.options).names) == (2, ("A", "B"))
    assert read(log, listed, where="centre!=Training site").total == 2


def test_a_town_may_be_short_for_its_one_hospital():
    def log(*names):
        return Sheet(
            [["Site", "Date"], *([n, MONTHS[i] + timedelta(i)] for i, n in enumerate(names))]
        )

    assert answers(log(*["Leeds Royal Infirmary"] * 4, "Leeds"))[0] == {"Leeds Royal Infirmary": 5}
    assert len(read(log(*["Leeds Royal"] * 4, "Leeds General"))) == 2


def test_a_small_running_total_may_be_corrected_by_two():
    head = ["Site", *(f"{month:%b-%y}" for month in MONTHS)]
    rows = [head, ["A", 0, 2, 2, 2, 2, 2, 3, 3, 5, 3, 7, 7], ["B", *range(1, 13)]]
    assert answers(Sheet(rows))[0] == {"A": 7, "B": 12}
    rows[1][-1] = 2
    assert "falls from 7 to 2" in refusal(Sheet(rows), cumulative=True)


@pytest.mark.parametrize("step", [1, -1])
def test_rows_that_add_up_by_chance_have_openings_of_their_own(step):
    def table(first, second):
        days, sizes = [first, 10, 20, second, 14, 24], [7, 3, 4, 6, 1, 5]
        rows = [[n, date(2026, 1, d), k] for n, d, k in zip(TOWNS, days, sizes, strict=False)]
        return Sheet([["Site", "Opened", "Randomised"], *rows[::step]])

    assert read(table(15, 9)).total == 26
    for days in ((10, 14), (8, 12), (20, 24), (28, 28)):
        assert question(table(*days)).choices[0].total == 13
