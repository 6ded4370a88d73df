"""Draws with Matplotlib what `litebed report --data` prints. It computes no figure."""

from __future__ import annotations

import math
from typing import Any

from matplotlib import pyplot
from matplotlib.axes import Axes

from litebed.errors import InputError

_MARKERS = "os^Dv<>P"
_DASHES = ["-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2))]


def _text(text: str) -> str:
    """Matplotlib would read what stands between dollar signs as a formula."""
    return text.replace("$", r"\$")


def _errors(line: dict[str, Any]) -> list[float] | None:
    if all(half is None for half in line["ci95"]):
        return None
    return [math.nan if half is None else half for half in line["ci95"]]


def _draw_line(axes: Axes, line: dict[str, Any], is_dense: bool) -> Any:
    style, errors = line["style"], _errors(line)
    look: dict[str, Any] = {"label": _text(line["label"]), "color": f"C{style}",
                            "linestyle": ":" if line["predicted"] else _DASHES[style % len(_DASHES)]}
    if not is_dense:
        return axes.errorbar(line["x"], line["y"], errors, capsize=3, marker=_MARKERS[style % len(_MARKERS)],
                             markersize=4, fillstyle="none" if line["predicted"] else "full", **look)
    if errors:
        axes.fill_between(line["x"], [y - half for y, half in zip(line["y"], errors)],
                          [y + half for y, half in zip(line["y"], errors)], color=look["color"], alpha=0.2, linewidth=0)
    return axes.plot(line["x"], line["y"], **look)[0]


def _draw_bars(axes: Axes, panel: dict[str, Any]) -> None:
    for place, line in enumerate(panel["lines"]):
        axes.bar([place], line["y"], yerr=_errors(line), capsize=3, color=f"C{line['style']}",
                 label=_text(line["label"]), hatch="//" if line["predicted"] else None)
    axes.set_xticks(range(len(panel["lines"])), [_text(line["label"]) for line in panel["lines"]])


def _draw_panel(axes: Axes, panel: dict[str, Any], is_dense: bool, has_legend: bool) -> None:
    axes.set(title=_text(panel["title"]), xlabel=_text(panel["x_label"]), ylabel=_text(panel["y_label"]))
    if not panel["x_label"]:
        return _draw_bars(axes, panel)
    drawn = [_draw_line(axes, line, is_dense) for line in panel["lines"]]
    if panel["log_x"]:
        axes.set_xscale("log")
    if 0 < len(panel["ticks"]) <= 12 or any(not tick["label"][-1].isdigit() for tick in panel["ticks"]):
        ticks = panel["ticks"][::math.ceil(len(panel["ticks"]) / 12)]
        axes.set_xticks([tick["x"] for tick in ticks], [_text(tick["label"]) for tick in ticks])
        axes.set_xticks([], minor=True)
    for mark in panel["marks"]:
        axes.axvline(mark["x"], color="0.6", linewidth=0.8, zorder=0)
        axes.text(mark["x"], 0.02, _text(mark["label"]), transform=axes.get_xaxis_transform(), rotation=90,
                  horizontalalignment="right", color="0.4", fontsize="x-small")
    if has_legend and any(line["label"] for line in panel["lines"]):
        # It leaves out a label that starts with an underscore.
        labels = [_text(line["label"]) for line in panel["lines"]]
        axes.legend(drawn, ["\u200b" + label if label.startswith("_") else label for label in labels])


def draw(panels: list[dict[str, Any]], axes: Axes | None, is_dense: bool) -> Axes:
    """Returns the first panel's axes. A dense line has a band as its interval, and no markers."""
    if axes is not None and len(panels) > 1:
        raise InputError(f"there are {len(panels)} plots to draw, such as one for {panels[0]['title']}; choose one "
                         "with `where`, or make their variables lines with `series`")
    if axes is not None:
        _draw_panel(axes, panels[0], is_dense, has_legend=True)
        return axes
    columns = min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    size = None if len(panels) == 1 else (4 * columns, 3.2 * rows)
    figure = pyplot.figure(figsize=size, constrained_layout=True)
    first = figure.add_subplot(rows, columns, 1)
    seen: set[str] = set()
    for index, panel in enumerate(panels):
        shared = first if panel["x_label"] else None
        labels = {line["label"] for line in panel["lines"]}
        own = figure.add_subplot(rows, columns, index + 1, sharex=shared, sharey=first) if index else first
        _draw_panel(own, panel, is_dense, has_legend=not labels <= seen)
        seen |= labels
    return first
