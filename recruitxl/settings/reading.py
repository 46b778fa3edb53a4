"""The settings that say which trial to read, and how."""

from recruitxl.reading.layout import DATE_ORDERS, ROLES
from recruitxl.reading.options import ASKED_FOR
from recruitxl.settings import kinds
from recruitxl.settings.declare import READS, Setting, topic

DATA = topic(
    "the trial",
    READS,
    Setting(
        "data",
        kinds.TABLE,
        "a centre table, a patient log, or counts by month or week",
        "input",
        saved=False,
        everyday=True,
    ),
    Setting("centres", kinds.TABLE, "a list of centres with opening dates", "input", everyday=True),
    Setting(
        "census",
        kinds.DATE,
        "the last day that the data cover, as 2026-06-30 (default: taken from the data)",
        saved=False,
        everyday=True,
    ),
)

# Each is a field of the reader's `Options`, where `column` is `columns`.
OPTIONS = topic(
    "reading the data (needed only when a message asks)",
    READS,
    Setting(
        "where",
        kinds.repeated(kinds.text("HEADING=VALUE")),
        'keep only some rows, as "Eligible=Yes" or "Status!=Deleted"',
    ),
    Setting(
        "expect",
        kinds.WHOLE,
        "the number recruited by the census: it settles what it can, and no other is taken",
        saved=False,
    ),
    Setting(
        "accept",
        kinds.repeated(kinds.text("TEXT")),
        "a column, centre or date that was asked about, and is right as it stands",
    ),
    Setting(
        "correct",
        kinds.repeated(kinds.text("WRONG=RIGHT")),
        "mend a centre's name, a date or a whole column as it is read",
    ),
    Setting("sheet", kinds.text("NAME"), "the sheet that holds the recruitment"),
    Setting("centres_sheet", kinds.text("NAME"), "the sheet that lists the centres"),
    Setting(
        "column",
        kinds.repeated(kinds.text("ROLE=HEADING")),
        f"name a column. The roles: {', '.join(ROLES + ASKED_FOR)}",
    ),
    Setting("groups", kinds.TABLE, "each group's cap and costs; name the column group", "input"),
    Setting("date_order", kinds.choice(DATE_ORDERS), "how to read 01/02/2026"),
    Setting("cumulative", kinds.YES_OR_NO, "whether counts by month or week are running totals"),
    Setting("year_starts", kinds.WHOLE, "the first month of a financial year, as 4 for April"),
    Setting("encoding", kinds.text("NAME"), "the encoding of a text file, as cp1250"),
    Setting(
        "layout",
        kinds.repeated(kinds.text("PART=VALUE")),
        "the sheet, columns and rule, as saved settings hold them, so that nothing is guessed",
    ),
)

SETTINGS = (*DATA, *OPTIONS)
