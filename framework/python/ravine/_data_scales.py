"""The values that a curve's parameters are likely to have, judged by its data alone.

A parameter is nearly always a place on the x axis, a width or a rate along it, a period, a level
of y, or a pure number near 1. A black box does not say which, so every kind is offered.
"""

from typing import Any

import numpy as np

from ._types import Array

_PURE_NUMBERS = np.array([1, 2, 0.5, 3, 0.1, 5, 0, -1, -2, -0.5])
_WIDTH_SHARES = np.array([1 / 3, 1 / 10, 1, 1 / 30, 3, 1 / 100])
_PLACES = 13
_MOST_SPECTRUM_ROWS = 16_384


def _predictors(xdata: Any, rows: int) -> list[Array]:
    try:
        x = np.asarray(xdata, dtype=float)
    except (TypeError, ValueError):
        return []
    if x.size % rows != 0:
        return []
    columns = x.T if x.ndim == 2 and len(x) == rows else x.reshape(-1, rows)
    return [column for column in columns if np.isfinite(column).all() and np.ptp(column) > 0]


def _frequencies(x: Array, y: Array) -> Array:
    """The highest two peaks of the spectrum, once a straight line is taken off. `x` is sorted."""
    count = min(x.size, _MOST_SPECTRUM_ROWS)
    shares = np.linspace(0, 1, count)
    even = np.interp(x[0] + shares * np.ptp(x), x, y)
    even -= np.polyval(np.polyfit(shares, even, 1), shares)
    padded = 16 * count  # A start must keep in phase with the data over all their length.
    power = np.abs(np.fft.rfft(even, padded))
    peaks = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    highest = peaks[np.argsort(-power[peaks])[:2]]
    return np.asarray(highest * (count - 1) / (padded * np.ptp(x)), dtype=float)


def _along(x: Array, y: Array) -> list[Array]:
    order = np.argsort(x)
    x, y = x[order], y[order]
    widths = np.ptp(x) * _WIDTH_SHARES
    if x[0] > 0:  # On a logarithmic axis, or far from 0, the distance from 0 sets the scale too.
        widths = np.append(widths, [x[0], np.sqrt(x[0] * x[-1]), 10 * x[-1]])
    halfway = x[np.argmin(np.abs(y - (y.max() + y.min()) / 2))]
    places = np.append(np.quantile(x, np.linspace(0, 1, _PLACES)), [x[y.argmax()], x[y.argmin()]])
    cycles = _frequencies(x, y)
    return [
        np.append(places, halfway),
        np.concatenate([widths, widths[:4] ** 2, -widths[:3]]),
        np.concatenate([1 / widths, -1 / widths, widths[:4] ** -2]),
        np.concatenate([cycles, 2 * np.pi * cycles, 1 / cycles, 1 / (2 * np.pi * cycles)]),
    ]


def likely_values(xdata: Any, y: Array) -> list[Array]:
    """The values by kind, so that each kind can be drawn equally often."""
    levels = np.array([np.ptp(y), y.max(), y.mean(), y.min(), -np.ptp(y), 1 / (np.ptp(y) or 1)])
    kinds = [_PURE_NUMBERS, levels]
    for x in _predictors(xdata, y.size):
        kinds += _along(x, y)
    return [kind[np.isfinite(kind)] for kind in kinds if np.isfinite(kind).any()]
