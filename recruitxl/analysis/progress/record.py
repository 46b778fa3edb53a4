"""OLD NAME of `so_far`."""

from recruitxl.analysis.progress.so_far import *  # noqa: F403
