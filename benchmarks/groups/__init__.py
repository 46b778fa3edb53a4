"""Groups and caps against simulated and real trials: `python -m benchmarks.groups`."""
