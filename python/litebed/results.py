"""A results folder, as runs, tables and plots."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Union

from litebed import program
from litebed.errors import InputError
from litebed.staging import text_of

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

Folder = Union[str, "os.PathLike[str]"]
Names = Union[str, Sequence[str], None]
Where = Union[Mapping[str, Any], None]

_FORMAT = 1


def _listed(names: Names) -> str | None:
    return names if names is None or isinstance(names, str) else ",".join(names)


def _conditions(where: Where) -> list[str]:
    """A list stands for any of its values."""
    return [f"{name}={','.join(map(text_of, values if isinstance(values, (list, tuple, range)) else [values]))}"
            for name, values in (where or {}).items()]


class Results:
    """A results folder. Tables need pandas, and plots Matplotlib.

    In plots, `series` names the variables whose values are the lines, and `where` the values to keep, as for
    `litebed report`. Other variables make further plots in the same figure, and the first one's axes are returned.
    """

    def __init__(self, folder: Folder, summary: dict[str, Any]) -> None:
        self.folder = Path(folder).absolute()
        self.summary = summary
        """As in summary.json."""

    def __repr__(self) -> str:
        return f"<litebed results in {self.folder}: {len(self.runs)} run{'' if len(self.runs) == 1 else 's'}>"

    def __fspath__(self) -> str:
        return str(self.folder)

    @property
    def runs(self) -> list[dict[str, Any]]:
        """Each with its `vars`, `seed`, `metrics`, `warnings` and so on."""
        return list(self.summary["runs"])

    def _own_folder(self) -> str:
        def figures(results: Results) -> list[Any]:
            keys = ["id", "vars", "seed", "metrics", "counters", "apps", "figures"]
            return [[run.get(key) for key in keys] for run in results.runs]

        if figures(load(self.folder)) != figures(self):
            raise InputError(f"{self.folder} has other runs now than when these results were read, and "
                             "litebed.load() reads those. To compare two jobs, give each its own folder")
        return str(self.folder)

    def table(self, name: str = "runs") -> pandas.DataFrame:
        """A CSV file of the folder, such as "runs" or "points".

        For one that each run has, such as "routers", it is the rows of all runs, after their id, variables and seed.
        """
        from litebed import tables
        return tables.table(Path(self._own_folder()), self.runs, name)

    def means(self, metric: str = "hit_ratio", *, rows: Names = None, columns: Names = None, where: Where = None,
              baseline: Any = None) -> pandas.DataFrame:
        """The cells of `litebed table`: each point's `mean` and `ci95`, or its paired difference from a baseline."""
        from litebed import tables
        options = {"metric": metric, "rows": _listed(rows), "columns": _listed(columns), "where": _conditions(where),
                   "baseline": None if baseline is None else text_of(baseline)}
        return tables.of_cells(program.call(["table", *program.flags(options), self._own_folder()]).document)

    def plot(self, metric: str = "hit_ratio", *, x: str | None = None, series: Names = None, where: Where = None,
             ax: Axes | None = None) -> Axes:
        """A metric's means with 95% intervals, against a numeric variable, or without one as bars."""
        return self._draw({"data": "metric", "metric": metric, "x": x}, series, where, ax)

    def cdf(self, *, series: Names = None, where: Where = None, ax: Axes | None = None) -> Axes:
        """The cumulative distribution of latency, with its 95% interval over the seeds as a band."""
        return self._draw({"data": "latency-distribution"}, series, where, ax)

    def timeline(self, figure: Literal["hit_ratio", "latency", "throughput", "failed"] = "hit_ratio", *,
                 series: Names = None, where: Where = None, ax: Axes | None = None) -> Axes:
        """A figure over emulated time, with its 95% interval over the seeds as a band, and events marked."""
        return self._draw({"data": "timeline-" + figure.replace("_", "-")}, series, where, ax)

    def _draw(self, options: dict[str, Any], series: Names, where: Where, axes: Axes | None) -> Axes:
        from litebed import plots
        words = program.flags({**options, "series": _listed(series), "where": _conditions(where)})
        data = program.call(["report", *words, self._own_folder()]).document
        for text in [*data["notices"], *{panel["note"] for panel in data["panels"]} - {""}]:
            if not text.startswith("only the runs with"):
                program.say("notice", text)
        return plots.draw(data["panels"], axes, is_dense=options["data"] != "metric")


def load(folder: Folder) -> Results:
    """The results that any command has written there."""
    file = Path(folder, "summary.json")
    try:
        summary = json.loads(file.read_bytes())
    except FileNotFoundError:
        raise InputError(f"{os.fspath(folder)} has no summary.json, and so no finished results") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {file}: {error}") from None
    if not isinstance(summary, dict) or not isinstance(summary.get("runs"), list):
        raise InputError(f"{file} is no summary of results")
    if summary.get("format", _FORMAT) != _FORMAT:
        raise InputError(f"{file} has format {summary['format']}, and this litebed reads format {_FORMAT}")
    return Results(folder, summary)
