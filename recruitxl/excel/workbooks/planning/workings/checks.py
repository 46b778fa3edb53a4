"""The checks that come before any calculation, and Status."""

from __future__ import annotations

from recruitxl.excel.workbooks.kit.search import LAST_DAY
from recruitxl.excel.workbooks.kit.workings import Workings, first
from recruitxl.excel.workbooks.planning import inputs, openings


def write(sheet: Workings) -> None:
    """The section that gives `w_ready`, `w_go`, `w_ok` and `w_status`."""
    sheet.section("The inputs and the checks", "Nothing is calculated until these pass.")
    untouched = f"AND({openings.EMPTY},{inputs.UNTOUCHED})"
    sheet.flag("w_example", "nothing has been entered, so that the example is used", untouched)
    sheet.value("w_centres", "Centres in the plan", "SUM(w_size)")
    sheet.message("w_openings_fault", "Fault: Openings", openings.problem())
    listed = 'w_openings_fault=""'
    sheet.value("w_first_opening", "The first opening", "INT(MIN(w_first))", listed, "date")
    sheet.value("w_census", "Its eve, which is time 0", "w_first_opening-1", listed, "date")
    problems = ["w_openings_fault", *inputs.write(sheet)]
    sheet.flag("w_ready", "there is no fault", "&".join(problems) + '=""')
    extra = 'IF(w_typed_extra_from="",0,INT(w_typed_extra_from)-w_first_opening)'
    for name, label, formula in (
        ("w_horizon", "Days to the deadline", "INT(w_typed_deadline)-w_census"),
        ("w_target", "The target", "w_typed_target"),
        ("w_needed", "Patients needed", "w_target"),
        ("w_recruited", "Patients so far", "0"),
        ("w_tail", "Chance beyond each end of a range", "(1-w_typed_level)/2"),
        ("w_extra_due", "When the first extra centre is due", extra),
        ("w_last_day", "Days to the end of the calendar", f"{LAST_DAY}-w_census"),
    ):
        sheet.value(name, label, formula, "w_ready")
    sheet.flag("w_go", "the searches can start", "AND(w_ready,w_delay_found,w_grid_found)")
    sheet.flag(
        "w_ok", "the answers can be shown", "IFERROR(AND(w_go,w_searched,w_outlook_searched),FALSE)"
    )
    failed = '"A search did not converge, so there is no answer. Check the inputs for slips."'
    status = first(
        *((f'{cell}<>""', cell) for cell in problems), ("w_ok", '"OK"'), otherwise=failed
    )
    sheet.message("w_status", "Status", status)
