"""What follows recruitment: events, the last visit and the evaluable patients."""

from recruitxl.analysis.events.forecast import Events, events

__all__ = ["Events", "events"]
