"""Forecasts of the k-th event, judged on real studies and on simulated trials."""
