"""OLD NAME of `caps`."""

from recruitxl.trial.caps import closed_when_full, has_caps, is_full

__all__ = ["closed_when_full", "has_caps", "is_full"]
