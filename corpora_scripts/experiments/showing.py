"""Tables for the terminal, and plots."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from experiments.datasets import Dataset
from experiments.sections import RHO, Experiment, Lab, Table

PANELS_IN_A_ROW = 5
PICTURED = {"gonzalez": "exact", "approx": f"approximate, rho {RHO}", "DP-means": "DP-means"}


def print_table(title: str, varies: str, table: Table) -> None:
    print(f"\n{title}\n{varies:>8}" + "".join(f"{name:>14}" for name in table))
    for x in next(iter(table.values())):
        cells = (f"{column[x]:14.3f}" if x in column else " " * 14 for column in table.values())
        print(f"{x:>8}" + "".join(cells), flush=True)


def plot(experiment: Experiment, results: dict[str, dict[str, Table]], path: Path) -> None:
    """A panel for each data set, of the first thing measured."""
    rows, columns = -(-len(results) // PANELS_IN_A_ROW), min(len(results), PANELS_IN_A_ROW)
    figure = Figure((2.2 * columns + 1.5, 2.3 * rows), layout="constrained")
    legend: dict[str, Line2D] = {}
    for number, (name, tables) in enumerate(results.items()):
        measure, table = next(iter(tables.items()))
        panel = figure.add_subplot(rows, columns, number + 1, title=name, xlabel=experiment.varies)
        panel.set(yscale=experiment.scale, ylabel="" if number % columns else measure)
        for label, curve in table.items():
            color = f"C{list(dict.fromkeys([*legend, label])).index(label)}"
            (legend[label],) = panel.plot(list(curve), list(curve.values()), ".-", color=color)
    figure.legend(legend.values(), legend.keys(), loc="outside right center", frameon=False)
    figure.savefig(path, dpi=80)


def picture(lab: Lab, planes: list[Dataset], path: Path) -> None:
    """Section 5.3: the clusterings of points in the plane. Noise is red, as in the paper."""
    figure = Figure((3.2 * len(PICTURED), 2.4 * len(planes)), layout="constrained")
    colors = np.delete(colormaps["tab20"].colors, [6, 7], axis=0)  # its reds
    for data, row in zip(
        planes, figure.subplots(len(planes), len(PICTURED), squeeze=False), strict=True
    ):
        for (name, title), panel in zip(PICTURED.items(), row, strict=True):
            panel.set_axis_off()
            if run := lab.best(data, name):
                shades = np.where(run.labels[:, None] < 0, [1, 0, 0], colors[2 * run.labels % 17])
                panel.scatter(*data.rows.T, s=1, c=shades, linewidths=0)
                panel.set_title(f"{data.name}: {title}", fontsize="medium")
    figure.savefig(path, dpi=80)
