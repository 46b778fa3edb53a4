"""OLD NAME of `centre_performance`."""

from recruitxl.analysis.planning.centre_performance import Centre, Funnel, centres, funnel
from recruitxl.model.counts import smooth_quantile as crossing

__all__ = ["Centre", "Funnel", "centres", "crossing", "funnel"]
