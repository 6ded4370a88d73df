"""Reads the CSV files of a results folder as DataFrames."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import pandas

from litebed.errors import InputError

_NAMES = ["router", "from", "to", "object", "origin", "client", "served_by"]
_TEXTS = ["id", "host", "label", *(f"{name}_label" for name in _NAMES)]


def _read(file: Path, texts: list[str]) -> pandas.DataFrame:
    """An object may be called "NA", and a router "007". Names become numbers only where nothing is lost by that."""
    frame = pandas.read_csv(file, dtype=dict.fromkeys(_NAMES + _TEXTS + texts, str), keep_default_na=False,
                            na_values=[""], float_precision="round_trip", encoding_errors="replace", low_memory=False)
    for name, column in frame.items():
        if pandas.api.types.infer_dtype(column) != "string":
            continue
        if name in _NAMES and column.dropna().str.fullmatch(r"0|[1-9]\d{0,14}").all():
            frame[name] = pandas.to_numeric(column)
        else:
            # The file guards a spreadsheet against formulas.
            frame[name] = column.str.replace(r"^'(?=\s*[-=+@])", "", regex=True)
    return frame


def _cell_of(value: Any) -> Any:
    return json.dumps(value, separators=(",", ":")) if isinstance(value, (list, dict)) else value


def _of_sweep(file: Path, runs: list[dict[str, Any]]) -> pandas.DataFrame:
    """The variables get their values from the summary, which tells 1 from "1"."""
    values: dict[str, dict[str, Any]] = {}
    for run in runs:
        for name, value in run["vars"].items():
            text = value if isinstance(value, str) else json.dumps(value, separators=(",", ":"), ensure_ascii=False)
            values.setdefault(name, {})[text] = _cell_of(value)
    columns = list(pandas.read_csv(file, nrows=0))
    own = {f"vars.{name}" if f"vars.{name}" in columns else name: typed for name, typed in values.items()}
    frame = _read(file, list(own))
    for name, typed in own.items():
        frame[name] = [typed.get(str(text), text) for text in frame[name]]
    for name in frame.filter(regex=r"^(measured_)?counters\."):
        # As in the means of points.csv, a counter that a run never raised is 0.
        frame[name] = frame[name].mask(frame[name].isna() & (frame["state"] == "done"), 0)
    return frame


def table(folder: Path, runs: list[dict[str, Any]], name: str) -> pandas.DataFrame:
    if name in ("runs", "points") and (folder / f"{name}.csv").exists():
        return _of_sweep(folder / f"{name}.csv", runs)
    frames = []
    for run in runs:
        file = folder / "runs" / run["id"] / f"{name}.csv"
        if run["state"] == "done" and file.exists():
            frame = _read(file, [])
            leading = {"id": run["id"], **{f"vars.{key}" if key in {*frame, "id", "seed"} else key: _cell_of(value)
                                           for key, value in run["vars"].items()}, "seed": run["seed"]}
            frames.append(pandas.concat([pandas.DataFrame(leading, index=frame.index), frame], axis=1))
    if not frames:
        names = sorted({file.stem for pattern in ["*.csv", "runs/*/*.csv"] for file in folder.glob(pattern)})
        raise InputError(f'{folder} has no table "{name}"; it has {", ".join(names) or "none"}')
    return pandas.concat(frames, ignore_index=True)


def of_cells(document: dict[str, Any]) -> pandas.DataFrame:
    """From what `litebed table --json` prints."""
    def heading(names: list[str], value: Any) -> dict[str, Any]:
        return dict(zip(names, value if len(names) > 1 else [value]))

    return pandas.DataFrame([{**heading(document["rows"], cell["row"]), **heading(document["columns"], cell["column"]),
                              "mean": cell["mean"], "ci95": cell["ci95"], "runs": cell["runs"]}
                             for cell in document["cells"]]).astype({"ci95": float})
