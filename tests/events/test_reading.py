"""A log's events, leaving and last contact."""

import numpy as np
import pytest

import recruitxl as rx
from recruitxl.reading import load

CENSUS = "2026-06-30"
LOG = {
    "Site": ["A", "A", "B", "B"],
    "Randomised": ["2026-01-01", "2026-02-01", "2026-03-01", "2026-04-01"],
}
EVENTS = ["2026-06-20", "", "2026-05-31", ""]
SEEN = ["2026-06-20", "2026-06-29", "2026-05-31", "2026-06-30"]


def read(columns, roles=None, census=CENSUS):
    return load(LOG | columns, None, census, columns=roles or {}, expect=4)


@pytest.mark.parametrize(
    "columns, roles",
    [
        ({"Event date": EVENTS}, None),
        ({"Date of death": EVENTS}, {"event": "Date of death"}),
        ({"Event": [1, 0, 1, 0], "Last contact": SEEN}, None),
        ({"Died": ["Yes", "No", "Yes", ""], "Last seen": SEEN}, {"event": "Died"}),
        ({"Event": [1, 0, 1, 0], "Event date": SEEN}, None),
        ({"CNSR": [0, 1, 0, 1], "ADT": SEEN}, {"event": "ADT"}),
        ({"CNSR": [0, 1, 0, 1], "ADT": SEEN}, {"event": "CNSR", "last_seen": "ADT"}),
    ],
)
def test_an_event_is_a_date_or_a_flag_with_the_last_contact(columns, roles):
    assert read(columns, roles).follow_up.event.tolist() == [-10, np.inf, -30, np.inf]


def test_the_date_beside_a_no_is_the_last_contact():
    log = read({"Event": [1, 0, 1, 0], "Event date": SEEN}).follow_up
    assert log.last_seen[[1, 3]].tolist() == [-1, 0] and "last contact" in log.notes[0]


def test_an_arm_changes_nothing():
    plain, armed = (read({"Event date": EVENTS} | more) for more in ({}, {"Arm": list("XYXY")}))
    assert vars(armed.follow_up).keys() == vars(plain.follow_up).keys()
    assert "Arm" not in [*armed.follow_up.columns.values(), *armed.source.columns.values()]
    assert rx.events(rx.outlook(armed), 9).hazard == rx.events(rx.outlook(plain), 9).hazard


@pytest.mark.parametrize(
    "columns, said",
    [
        ({"Event date": ["", "2026-01-15", "", ""]}, r"Row 2.*before entry"),
        (
            {"Event date": EVENTS, "Withdrawn": ["", "", "2026-05-01", ""]},
            r"Row 3.*after the patient left",
        ),
        ({"Event date": EVENTS, "Event": list("YYYN")}, r"Row 2.*is blank"),
        ({"Event": [1, 0, 1, 0]}, "says yes or no, but not when"),
        ({"Event": [1, 0, 2, 0], "Last contact": SEEN}, r"Row 3.*not yes or no"),
    ],
)
def test_a_bad_event_stops_the_events_with_its_row_and_not_recruitment(columns, said):
    model = rx.outlook(read(columns))
    assert model.trial.total == 4
    with pytest.raises(rx.InputError, match=said):
        rx.events(model, 9)
    with pytest.raises(rx.InputError, match=said):
        read(columns, {"event": next(iter(columns))})


@pytest.mark.parametrize("day", ["01", "09"], ids=["months", "days"])
def test_events_after_the_last_recruit_need_a_census(day):
    columns = {"Randomised": [one[:-2] + day for one in LOG["Randomised"]], "Event date": EVENTS}
    with pytest.raises(rx.InputError, match="--census 2026-06-20"):
        rx.events(rx.outlook(read(columns, census=None)), 9)
    named = read(columns, {"event": "Event date"}, census=None)
    assert rx.events(rx.outlook(named), 9).observed == 2
    assert rx.events(rx.outlook(named.as_at(-10)), 9).observed == 1


@pytest.mark.parametrize("heading", ["Date of death", "Event date", "Progression date"])
def test_dates_of_events_are_not_taken_for_recruits_unasked(heading):
    with pytest.raises(rx.InputError, match="seems to date events"):
        load(LOG | {heading: EVENTS}, None, CENSUS, columns={"date": heading})


@pytest.mark.parametrize("heading", ["Event date", "First infection"])
def test_a_log_that_may_hold_events_alone_gets_a_warning(heading):
    log = {"Site": LOG["Site"], heading: LOG["Randomised"]}
    trial = load(log, None, CENSUS, columns={"date": heading})
    assert any("dates events and not entries" in text for text in trial.warnings)
