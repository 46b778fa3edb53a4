"""Plan a trial before its first patient, and see what would rescue one that is behind.

Rates here are patients per centre per month, and lengths of time are days.
"""

from recruitxl.analysis.planning.by_group import Cap, GroupForecast, caps, groups
from recruitxl.analysis.planning.centre_performance import Centre, centres
from recruitxl.analysis.planning.mix import Cheapest, cheapest
from recruitxl.analysis.planning.needed import Needed, centres_needed
from recruitxl.analysis.planning.openings import evenly, plan, with_delay
from recruitxl.analysis.planning.scenarios import Outcome, Scenario, what_if
from recruitxl.analysis.planning.screened import Screening, screening
from recruitxl.model.delay import Delay
from recruitxl.model.prior import Prior

__all__ = [
    "Cap",
    "Centre",
    "Cheapest",
    "Delay",
    "GroupForecast",
    "Needed",
    "Outcome",
    "Prior",
    "Scenario",
    "Screening",
    "caps",
    "centres",
    "centres_needed",
    "cheapest",
    "evenly",
    "groups",
    "plan",
    "screening",
    "what_if",
    "with_delay",
]
