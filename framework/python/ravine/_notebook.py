"""A result as HTML, for a notebook."""

import html
import math
from collections.abc import Sequence

_WIDTH, _HEIGHT, _LEFT, _BOTTOM = 520, 170, 90, 24


def framed_report(page: str) -> str:
    """The frame keeps the report's script and styles apart from the notebook's."""
    return (
        f'<iframe title="Ravine report" sandbox="allow-scripts" srcdoc="{html.escape(page)}" '
        'style="width: 100%; height: 760px; border: 0"></iframe>'
    )


def summary(text: str, history: Sequence[Sequence[float]]) -> str:
    """For a run with no folder, of which only the result is known."""
    return (
        f"<div><pre>{html.escape(text)}</pre>{_progress(history)}"
        "<p>A run that is kept with <code>out=</code> shows its whole report here.</p></div>"
    )


def _progress(history: Sequence[Sequence[float]]) -> str:
    """The best objective against the evaluations, on a logarithmic axis if it falls by decades."""
    if len(history) < 2 or history[0][1] == history[-1][1]:
        return ""
    costs, values = [entry[0] for entry in history], [entry[1] for entry in history]
    positive = [value for value in values if value > 0]
    is_logarithmic = min(values) >= 0 and max(positive) > 1e3 * min(positive)
    levels = [math.log(max(v, min(positive))) for v in values] if is_logarithmic else values
    top, floor = max(levels), _HEIGHT - _BOTTOM
    xs = [_LEFT + (_WIDTH - _LEFT - 2) * cost / costs[-1] for cost in costs]
    ys = [8 + (floor - 8) * (top - level) / (top - min(levels)) for level in levels]
    steps = "".join(f"H{x:.1f}V{y:.1f}" for x, y in zip(xs, ys, strict=True))

    def label(x: float, y: float, text: str) -> str:
        return f'<text x="{x}" y="{y}" text-anchor="end">{text}</text>'

    return (
        f'<svg width="{_WIDTH}" height="{_HEIGHT}" role="img" font-size="12" fill="currentColor" '
        'aria-label="The best objective against the evaluations">'
        f'<path d="M{_LEFT} 4V{floor + 3}H{_WIDTH}" fill="none" stroke="#999"/>'
        f'<path d="M{xs[0]:.1f} {ys[0]:.1f}{steps}" fill="none" stroke="#2a6fb0" stroke-width="2"/>'
        + label(_LEFT - 6, 12, f"{max(values):.5g}")
        + label(_LEFT - 6, floor / 2, "objective" + " (log)" * is_logarithmic)
        + label(_LEFT - 6, floor, f"{min(values):.5g}")
        + label(_WIDTH, _HEIGHT - 4, f"{costs[-1]} evaluations")
        + "</svg>"
    )
