"""Roots and minima to the last digits, so that every processor gives the same estimate.

A quasi-Newton search stops when the function no longer falls. A minimum is flat, so that fixes only
half of the digits, and rounding chooses the rest. The gradient crosses zero steeply, so Newton's
method on the gradient settles them all.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from recruitxl.trial import Floats

Objective = Callable[[Floats], tuple[float, Floats]]

# The step of finite differences, and the Newton step that ends the search, in variables of order 1.
_DIFFERENCE, _LAST_STEP = 1e-3, 1e-9


def root(function: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """Where a function that has opposite signs at `low` and `high` is zero, to within `tolerance`.

    This is Chandrupatla's method: inverse quadratic interpolation where the last three points
    allow it, and otherwise bisection. scipy has the like, but loading `scipy.optimize` takes a
    quarter of the wait at a worksheet's first formula.

    >>> round(root(lambda x: x * x - 2, 0, 4, 1e-12), 11)
    1.41421356237
    """
    a, fa, b, fb, share = low, float(function(low)), high, float(function(high)), 0.5
    while fa and fb and abs(b - a) > 2 * tolerance:
        # The root stays between the newest point, a, and b. The point that was dropped is c.
        least = tolerance / abs(b - a)
        x = a + min(max(share, least), 1 - least) * (b - a)
        fx = float(function(x))
        if (fx > 0) != (fa > 0):
            a, fa, b, fb = b, fb, a, fa
        a, fa, c, fc = x, fx, a, fa
        along, up = (a - b) / (c - b), (fa - fb) / (fc - fb)
        share = 0.5
        if up * up < along and (1 - up) * (1 - up) < 1 - along:
            share = fa / (fb - fa) * fc / (fb - fc)
            share += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
    return float(a if abs(fa) < abs(fb) else b)


def with_gradient(function: Callable[[Floats], float]) -> Objective:
    """The function and its gradient, by central differences of the fourth order."""

    def objective(point: Floats) -> tuple[float, Floats]:
        steps = _DIFFERENCE * np.eye(len(point))
        values = [[function(point + k * step) for k in (-2, -1, 1, 2)] for step in steps]
        return function(point), values @ np.array([1, -8, 8, -1]) / (12 * _DIFFERENCE)

    return objective


def minimum(objective: Objective, start: Floats, bounds: Floats) -> Floats:
    """The local minimum nearest to `start` of a function that returns its value and gradient.

    `bounds` has a row for each variable, with its lowest and highest value.
    """
    # Imported here because it doubles the time that `import recruitxl` takes.
    from scipy.optimize import minimize

    options = {"ftol": 1e-14, "gtol": 1e-6}
    point = minimize(
        objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    ).x
    low, high = bounds.T
    value, gradient = objective(point)
    for _ in range(30):
        free = ~((point <= low) & (gradient >= 0) | (point >= high) & (gradient <= 0))
        steps = _DIFFERENCE * np.eye(len(point))[free]
        rises = np.reshape([objective(point + step)[1] - gradient for step in steps], steps.shape)
        step = np.zeros(len(point))
        step[free] = np.linalg.lstsq(rises[:, free].T / _DIFFERENCE, gradient[free])[0]
        landing = np.clip(point - step, low, high)
        there, gradient = objective(landing)
        if not there <= value + 1e-10 * (1 + abs(value)):
            break
        point, value = landing, there
        if np.abs(step).max() < _LAST_STEP:
            break
    return np.asarray(point)
