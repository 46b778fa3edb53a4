"""The sheet By centre: the ten to call, then the whole trial, each country and each centre.

Workings supplies `w_unlisted_further`, and a column `w_each_` of `centres.MOST` cells for each key
of `SUPPLIED`. A cell that does not apply is "", as is every cell of a row with no centre. `stake`
is the patients a month at stake at a centre to call.
"""

from __future__ import annotations

from xlsxwriter.utility import xl_col_to_name

from recruitxl.analysis.progress.tracker import SHOWN, UNLISTED
from recruitxl.excel.workbooks.kit import phrases
from recruitxl.excel.workbooks.kit.pages import PALE_BLUE, Draft, Formula, Page
from recruitxl.excel.workbooks.kit.phrases import say
from recruitxl.excel.workbooks.kit.workings import GAP, Workings, first, only
from recruitxl.excel.workbooks.monitoring.centres import MOST
from recruitxl.excel.workbooks.monitoring.pack import look

# The heading of each column of the list, its style and its width. The last is off the page.
_COLUMNS = {
    "name": ("Centre", "left shrink", 22),
    "country": ("Country", "left shrink", 12),
    "status": ("Status", "left shrink", 9),
    "recruited": ("Recruited", "count", 10),
    "target": ("Own target", "count", 8),
    "last": ("Last patient", "date", 12),
    "silent": ("Days silent", "count", 7),
    "recent": ("Last 3 months", "count", 8),
    "rate": ("Rate a month", "hundredths", 8),
    "further": ("Outlook share", "tenths", 9),
    "flag": ("Flag", "indent shrink", 16),
    "reason": ("Reason", "left", 84),
}
SUPPLIED = (*_COLUMNS, "stake")
_UNSUMMED = ("silent", "rate", "reason")
CALLS, FIRST_CALL_ROW = SHOWN, 6
FIRST_ROW = FIRST_CALL_ROW + CALLS + 3
MOST_COUNTRIES = 100
ROWS = 1 + MOST_COUNTRIES + MOST + 1
_PRINTED = 45
_STATUSES = {"open": "open", "closed": "closed", "planned": "still to open", "overdue": "overdue"}


def write(draft: Draft) -> None:
    """The sheet. Column A holds, unseen, the place on Workings of what each row shows."""
    headings, styles, widths = zip(*_COLUMNS.values(), strict=True)
    page = look.new_page(draft, "By centre", widths[:-1], "The centres")
    page.sheet.set_column("M:M", widths[-1])
    page.section("B3:L3", "To call")
    page.put("B4:L4", Formula(only("w_ok", "w_call_words")), "muted")
    _calls(page)
    top, last = FIRST_ROW - 1, FIRST_ROW + ROWS - 1
    page.section(f"B{top - 2}:L{top - 2}", "Every centre, with the most patients first")
    page.put(f"B{top - 1}:L{top - 1}", Formula(only("w_ok", "w_list_words")), "muted wrap")
    page.height(top - 1, 32)
    page.table(f"B{top}", headings, [], styles)
    for row in range(FIRST_ROW, last + 1):
        page.height(row, 13.5)
        page.put(f"A{row}", Formula(f"INDEX(w_list_place,ROW()-{top})"), "unseen")
        for column, key in enumerate(_COLUMNS, 1):
            total = f"INDEX(w_sum_{key},-$A{row})" if key not in _UNSUMMED else '""'
            formula = first((f"$A{row}>0", f"INDEX(w_each_{key},$A{row})"), (f"$A{row}<0", total))
            page.put(
                f"{xl_col_to_name(column)}{row}", Formula(formula), f"right {styles[column - 1]}"
            )
    area = f"B{FIRST_ROW}:M{last}"
    look.where(page, area, f"$A{FIRST_ROW}<0", bold=True, bg_color=PALE_BLUE)
    look.rule_filled_rows(page, area, f"$A{FIRST_ROW}>0")
    look.finish(page, top + _PRINTED)


def _calls(page: Page) -> None:
    top = FIRST_CALL_ROW - 1
    page.row(f"B{top}", ["Centre", "Country"], "heading")
    page.put(f"D{top}:K{top}", "Why", "heading")
    page.put(f"L{top}", "At stake a month", "heading right")
    cells = {"B{0}": "name", "C{0}": "country", "D{0}:K{0}": "reason", "L{0}": "stake"}
    for rank, row in enumerate(range(FIRST_CALL_ROW, FIRST_CALL_ROW + CALLS), 1):
        page.put(f"A{row}", Formula(f"IFERROR(MATCH({rank},w_call_rank,0),0)"), "unseen")
        for place, key in cells.items():
            formula = only(f"$A{row}>0", f"INDEX(w_each_{key},$A{row})")
            page.put(
                place.format(row), Formula(formula), "tenths" if key == "stake" else "left shrink"
            )
    look.rule_filled_rows(page, f"B{FIRST_CALL_ROW}:L{top + CALLS}", f"$A{FIRST_CALL_ROW}>0")


def workings(sheet: Workings) -> None:
    """A section that orders the centres and adds them up. Gives `w_centres_words`."""
    sheet.section(
        "The centres, in order and by country",
        "The centres to call are ordered by the patients at stake, then by their days silent. In "
        "the list, a place above 0 is a centre's, and one below 0 is that of a row of totals.",
    )
    for name, label, formula in (
        ("w_centres", "Centres", "COUNT(w_each_recruited)"),
        ("w_to_call", "Centres to call", "COUNT(w_each_stake)"),
        ("w_has_countries", "1 if any has a country", 'SIGN(SUMPRODUCT(--(w_each_country<>"")))'),
        (
            "w_countries",
            "Countries added up",
            f"MAX(w_country_count)*(MAX(w_country_count)<={MOST_COUNTRIES})",
        ),
        ("w_list_rows", "Rows of the list", "1+w_countries+w_centres+(N(w_unlisted_further)>0)"),
    ):
        sheet.value(name, label, formula, "w_ok")
    _words(sheet)
    _order(sheet)
    _totals(sheet)
    table = sheet.table(row="Row of the list", place="place")
    centre = "({row}-1-w_countries)"
    place = first(
        ("w_ok=0", "0"),
        (f"{centre}<1", "-{row}"),
        (f"{centre}<=w_centres", f"MATCH(LARGE(w_list_order,{centre}),w_list_order,0)"),
        ("{row}=w_list_rows", str(-MOST_COUNTRIES - 2)),
        otherwise="0",
    )
    for row in range(1, ROWS + 1):
        table.add(row, place=place)
    table.name(place="w_list_place")


def _words(sheet: Workings) -> None:
    counts = {status: f'COUNTIF(w_each_status,"{status}")' for status in _STATUSES}
    parts = (only(f"{n}>0", say(", {n} " + _STATUSES[status], n=n)) for status, n in counts.items())
    centres = say(
        "{all}:{parts}.",
        all=phrases.count("w_centres", "centre"),
        parts=f"MID({'&'.join(parts)},2,99)",
    )
    sheet.message("w_centres_words", "The centres", only("w_ok", centres))
    calls = first(
        ("w_to_call=0", '"No centre needs a call."'),
        otherwise=say(
            "{n} to call, with the most patients a month at stake first{more}.",
            n=phrases.count("w_to_call", "centre"),
            more=only(
                f"w_to_call>{CALLS}",
                say(
                    f": these {CALLS}, and {{n}} more that are flagged below",
                    n=f"(w_to_call-{CALLS})",
                ),
            ),
        ),
    )
    sheet.message("w_call_words", "Those to call", only("w_ok", calls))
    listing = say(
        "{centres} A rate is the centre's own, drawn towards the average. A share is its further "
        "patients {when}.{many}{printed}",
        centres="w_centres_words",
        when=f'IF(w_horizon="","in the next 365 days","by "&{phrases.day("w_typed_deadline")})',
        many=only(
            "w_has_countries>w_countries", f'" Over {MOST_COUNTRIES} countries are not added up."'
        ),
        printed=only(
            f"w_list_rows>{_PRINTED}",
            say(
                f" The first {_PRINTED} rows print: to print the other {{n}}, select them and "
                "choose Print Selection.",
                n=f"(w_list_rows-{_PRINTED})",
            ),
        ),
    )
    sheet.message("w_list_words", "Above the list", only("w_ok", listing))


def _order(sheet: Workings) -> None:
    def each(key: str) -> str:
        return f"INDEX(w_each_{key},{{place}})"

    table = sheet.table(
        place="Centre",
        order="its order in the list",
        last="last patient, or 0",
        stake="at stake, or −1",
        silent="days silent, or 0",
        country="country, as matched | shrink",
        then=GAP,
        rank="rank to call",
        first="first centre of its country",
        count="countries so far",
    )
    used = f"IF(w_ok,ISNUMBER({each('recruited')}),FALSE)"
    ahead = (
        "(w_call_stake>{stake})+(w_call_stake={stake})*((w_call_silent>{silent})"
        "+(w_call_silent={silent})*(w_call_place<{place}))"
    )
    cells = {
        "order": only(used, f"{each('recruited')}*{MOST}-{{place}}"),
        "last": f"N({each('last')})",
        "stake": f"IF(AND(w_ok,ISNUMBER({each('stake')})),ROUND({each('stake')},6),-1)",
        "silent": f"N({each('silent')})",
        # The sign keeps a blank country apart from an empty row.
        "country": only(
            'AND({order}<>"",w_has_countries=1)', f'"|"&{phrases.key(each("country"))}'
        ),
        "rank": only("{stake}>=0", f"1+SUMPRODUCT({ahead})"),
        "first": only('{country}<>""', "MATCH({country},w_country_key,0)"),
        "count": "N({count^})+({first}={place})",
    }
    for place in range(1, MOST + 1):
        table.add(place, **cells)
    table.name(**{key: f"w_call_{key}" for key in ("place", "stake", "silent", "rank")})
    table.name(order="w_list_order", last="w_list_last", country="w_country_key")
    table.name(first="w_country_first", count="w_country_count")


def _totals(sheet: Workings) -> None:
    """The rows for the whole trial, for each country, and for the centres in no list."""
    keys = [key for key in _COLUMNS if key not in _UNSUMMED]
    table = sheet.table(
        row="Row of totals | shrink",
        first="its first centre",
        centres="centres",
        calls="to call",
        **{key: f"{key} | {_COLUMNS[key][1]}" for key in keys},
    )

    def sums(among: str) -> dict[str, str]:
        """`among` picks the centres, as a criterion for `w_country_first`, or is "" for all."""
        picked = f"w_country_first,{among}," if among else ""

        def total(key: str) -> str:
            return f"{'SUMIF' if among else 'SUM'}({picked}w_each_{key})"

        def given(key: str) -> str:
            return f'COUNTIFS({picked}w_each_{key},">=0")'

        latest = f"SUMPRODUCT(MAX(w_list_last{f'*(w_country_first={among})' if among else ''}))"
        return {
            "centres": given("recruited"),
            "calls": given("stake"),
            "country": phrases.count("{centres}", "centre"),
            "status": f'COUNTIFS({picked}w_each_status,"open")&" open"',
            "recruited": total("recruited"),
            "target": only(f"{given('target')}={{centres}}", total("target")),
            "last": only(f"{latest}>0", latest),
            "recent": only(f"{given('recent')}>0", total("recent")),
            "further": total("further") + "+N(w_unlisted_further)" * (not among),
            "flag": only("{calls}>0", '{calls}&" to call"'),
        }

    table.add("The trial", when="w_ok", name='"Whole trial"', **sums(""))
    country = "INDEX(w_each_country,{first})"
    for number in range(1, MOST_COUNTRIES + 1):
        table.add(
            number,
            when="{row}<=N(w_countries)",
            first="MATCH({row},w_country_count,0)",
            name=f'IF({country}="","No country given",{country})',
            **sums("{first}"),
        )
    rest = {"name": f'"{UNLISTED}"', "further": "w_unlisted_further"}
    table.add("Unlisted", **dict.fromkeys(keys, '""') | rest)
    table.name(**{key: f"w_sum_{key}" for key in keys})
