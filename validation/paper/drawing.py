"""Small SVG figures that read on a light page and on a dark one."""

from dataclasses import dataclass
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from measuring import error

INK, BLUE, ORANGE, GREEN, PURPLE = "#757e89", "#2189d6", "#e06c1b", "#17a47b", "#c473b0"

mpl.rcParams.update(
    {
        **dict.fromkeys(
            ["text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"], INK
        ),
        "font.size": 11,
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "axes.titlesize": 11,
        "figure.constrained_layout.h_pad": 0.07,
        "figure.constrained_layout.w_pad": 0.1,
        "legend.frameon": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "spindecay",
    }
)


@dataclass
class Curve:
    label: str
    values: np.ndarray
    colour: str
    dashed: bool = False


@dataclass
class Pane:
    title: str
    x_label: str
    y_label: str
    edges: np.ndarray
    curves: list[Curve]
    # Adds a panel of ratios to this curve.
    reference: Curve | None = None


def draw_curves(axes: Axes, pane: Pane, divisor: np.ndarray | float) -> None:
    for place, curve in enumerate(pane.curves, start=1):
        values = curve.values / divisor
        style = (0, (3, 1.5)) if curve.dashed else "solid"
        axes.stairs(
            values[0], pane.edges, baseline=None, color=curve.colour, ls=style, lw=1.7, label=curve.label
        )
        # Side by side, and as one path with gaps, which keeps the file small.
        x = pane.edges[:-1] + np.diff(pane.edges) * place / (len(pane.curves) + 1)
        y = [values[0] - error(values), values[0] + error(values), np.full_like(x, np.nan)]
        axes.plot(np.repeat(x, 3), np.transpose(y).ravel(), color=curve.colour, lw=1)
    axes.set_xlim(pane.edges[0], pane.edges[-1])
    axes.locator_params(nbins=6)


def draw(panes: list[Pane], path: Path) -> None:
    """The panes stand side by side, over the legend of the first."""
    has_ratios = panes[0].reference is not None
    figure = Figure(figsize=(9, 4.8 if has_ratios else 3.8), layout="constrained")
    heights = [5, 2] if has_ratios else [1]
    grid = figure.subplots(len(heights), len(panes), sharex="col", height_ratios=heights, squeeze=False)
    for pane, column in zip(panes, grid.T, strict=True):
        draw_curves(column[0], pane, 1.0)
        column[0].set(title=pane.title, ylabel=pane.y_label)
        column[-1].set(xlabel=pane.x_label)
        if pane.reference:
            draw_curves(column[1], pane, pane.reference.values)
            column[1].set(ylabel="Ratio")
    handles, labels = grid[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=2 if len(labels) % 2 == 0 else 3)
    figure.savefig(
        path, transparent=True, metadata={"Date": None, "Creator": None, "Format": None, "Type": None}
    )
