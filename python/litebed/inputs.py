"""Writes a graph or a trace that is in memory as a file that the program reads."""

from __future__ import annotations

import csv
import itertools
import json
import math
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from litebed.errors import InputError


def is_instance(value: object, module: str, *classes: str) -> bool:
    """It imports nothing: a value cannot be of a module that is not loaded."""
    return module in sys.modules and isinstance(value, tuple(getattr(sys.modules[module], name) for name in classes))


def write_graph(graph: Any, file: Path) -> None:
    """As node-link JSON. A router's VID is its node as text."""
    vids = {node: str(node) for node in graph}
    if len(set(vids.values())) < len(vids):
        raise InputError("two nodes of the graph have the same name as text")

    def attributes(values: Mapping[Any, Any]) -> dict[str, Any]:
        plain = {str(name): value.tolist() if is_instance(value, "numpy", "generic", "ndarray") else value
                 for name, value in values.items()}
        # The program refuses "nan" where it matters, and names the link.
        return {name: str(value) if isinstance(value, float) and not math.isfinite(value) else value
                for name, value in plain.items()}

    document = {"directed": graph.is_directed(), "graph": attributes(graph.graph),
                "nodes": [{**attributes(values), "id": vids[node]} for node, values in graph.nodes(data=True)],
                "links": [{**attributes(values), "source": vids[start], "target": vids[end]}
                          for start, end, values in graph.edges(data=True)]}
    file.write_text(json.dumps(document, default=str), encoding="utf-8")


def _write_frame(frame: Any, file: Path) -> None:
    if frame.ndim == 1:
        frame = frame.to_frame("object")
    is_timed = frame.index.dtype.kind in "mMf" and "time" not in frame
    if is_timed and frame.index.name is None:
        frame = frame.rename_axis("time")
    if any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index()
    seconds = {name: column.dt.total_seconds() for name, column in frame.items() if column.dtype.kind == "m"}
    frame.assign(**seconds).to_csv(file, index=False, quoting=csv.QUOTE_NONNUMERIC)


def _fields_of(request: Any) -> Mapping[str, Any]:
    if isinstance(request, Mapping):
        return request
    if hasattr(request, "_asdict"):
        return dict(request._asdict())
    if isinstance(request, (str, int)) or is_instance(request, "numpy", "integer"):
        return {"object": request}
    raise InputError(f"a request of the trace is {request!r}. It has to be a name or a whole number, or a dict or a "
                     'named tuple with "object" and any of "time", "client" and "size"')


def write_trace(trace: Any, file: Path) -> None:
    """As CSV. It is a DataFrame, a Series, or an iterable of requests, which is read once."""
    if is_instance(trace, "pandas", "DataFrame", "Series"):
        return _write_frame(trace, file)
    if isinstance(trace, (set, frozenset, Mapping, bytes)):
        raise InputError(f"a trace has to be requests in their order, and is a {type(trace).__name__}")
    requests = map(_fields_of, trace)
    first = next(requests, None)
    if first is None:
        raise InputError("the trace has no requests; an iterator is empty once a job has read it")
    with file.open("w", newline="", encoding="utf-8") as output:
        rows = csv.writer(output, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        rows.writerow(first)
        for number, request in enumerate(itertools.chain([first], requests), 1):
            if request.keys() != first.keys():
                raise InputError(f"request {number} of the trace has {list(request)}, and the first has {list(first)}")
            rows.writerow([request[name] for name in first])
