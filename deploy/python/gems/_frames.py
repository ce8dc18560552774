"""Repairs a pandas DataFrame by way of the `gems` command, which so needs no SparkSession."""

from __future__ import annotations

import csv
import os
import subprocess
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gems._install import launcher

if TYPE_CHECKING:
    from pandas import DataFrame

_BAD_INPUT = 2
_LABEL = "row label"
_READING = "--layout wide --header --label-column 1 --delimiter , --decimal point --encoding utf-8"


def inpaint(frame: DataFrame, **flags: Any) -> DataFrame:
    """A copy of the frame with its gaps filled, and all else as it was.

    A row is a signal, and each column of numbers a node. Times come from the index, or else from
    the only column of them. Keywords are the flags of `gems inpaint`, as in `bounds=(0, 80)` or
    `model="folder"`; without a model, one is learned from the frame. `nodes` and `edges` may be
    DataFrames. Bad input raises ValueError.
    """
    return _repair("inpaint", frame, flags)


def denoise(frame: DataFrame, **flags: Any) -> DataFrame:
    """As `inpaint`, but also removes the noise. Keywords are the flags of `gems denoise`."""
    return _repair("denoise", frame, flags)


def _repair(command: str, frame: DataFrame, flags: dict[str, Any]) -> DataFrame:
    import pandas

    if not isinstance(frame, pandas.DataFrame):
        raise TypeError(f"gems.{command} takes a pandas DataFrame, not {type(frame)}.")
    own = flags.keys() & {"signals", "output", "where", "format", "ignore_columns"}
    if own:
        raise TypeError(f"gems.{command} takes no '{own.pop()}': it repairs the whole frame.")
    places, signals = _signals(frame)
    with tempfile.TemporaryDirectory(prefix="gems-") as name:
        folder = Path(name)
        signals.to_csv(folder / "frame.csv", index_label=_LABEL)
        if all(flags.get(key) is None for key in ("model", "nodes", "config")):
            # Listed, a column such as "month" is a node like any other.
            flags = flags | {"nodes": pandas.DataFrame({"id": signals.columns})}
        files = ["--signals", str(folder / "frame.csv"), "--output", str(folder / "result.csv")]
        _run([command, *_READING.split(), *_words(flags, folder), *files], folder)
        result = _read(folder / "result.csv")

    repaired = frame.copy()
    for place, node in zip(places, signals.columns, strict=True):
        given, values = signals[node].to_numpy(), _column(result, node)
        if command == "denoise" or ((given != values) & ~pandas.isna(values)).any():
            kind = frame.dtypes.iloc[place]
            if not pandas.api.types.is_float_dtype(kind):
                kind = "Float64" if pandas.api.types.is_extension_array_dtype(kind) else "float64"
            repaired.isetitem(place, pandas.Series(values).astype(kind).array)
    return repaired


def _signals(frame: DataFrame) -> tuple[list[int], DataFrame]:
    """The places of the columns of numbers, and those columns as doubles with ids and labels."""
    import pandas

    typed = frame.infer_objects()
    columns = [typed.iloc[:, place] for place in range(typed.shape[1])]
    numbers = {"integer", "floating", "mixed-integer-float", "decimal", "empty"}
    kinds = [pandas.api.types.infer_dtype(column, skipna=True) for column in columns]
    places = [place for place, kind in enumerate(kinds) if kind in numbers]
    if not places or frame.empty:
        raise ValueError("The frame has no rows, or no columns of numbers.")
    ids = [_id(frame.columns[place]) for place in places]
    node, count = Counter(ids).most_common(1)[0]
    if count > 1:
        raise ValueError(f"The frame has {count} columns named '{node}'. Rename them.")

    times = [p for p, kind in enumerate(kinds) if kind.startswith(("date", "period"))]
    labels = frame.index
    if len(times) == 1 and not labels.inferred_type.startswith(("date", "period")):
        labels = pandas.Index(columns[times[0]])
    if isinstance(labels, pandas.PeriodIndex):
        labels = labels.to_timestamp()
    elif isinstance(labels, pandas.MultiIndex):
        labels = pandas.RangeIndex(len(frame))
    left = [p for p, column in enumerate(columns) if p not in places and column.hasnans]
    if left:
        names = ", ".join(_id(frame.columns[place]) for place in left)
        warnings.warn(f"These columns are not numbers, and keep their gaps: {names}", stacklevel=4)
    values = {
        node: columns[place].astype("Float64").to_numpy("float64", na_value=float("nan"))
        for node, place in zip(ids, places, strict=True)
    }
    return places, pandas.DataFrame(values, index=labels)


def _id(name: Any) -> str:
    return "/".join(map(_id, name)) if isinstance(name, tuple) else str(name).strip()


def _read(file: Path) -> dict[str, Any]:
    """Each node's values, to the last bit, which older versions of pandas would round."""
    import numpy

    with file.open(encoding="utf-8", newline="") as stream:
        rows = csv.reader(stream)
        nodes = next(rows)[1:]
        values = [numpy.array([float(cell or "nan") for cell in row[1:]]) for row in rows]
    return dict(zip(nodes, numpy.transpose(values), strict=True))


def _column(result: dict[str, Any], node: str) -> Any:
    """An id comes back in the model's letter case, and guarded if it looks like a formula."""
    if node in result:
        return result[node]
    for name, values in result.items():
        if name.removeprefix("'").casefold() == node.casefold():
            return values
    raise ValueError(f"The column '{node}' was not read as a node. Rename it, or leave it out.")


def _words(flags: dict[str, Any], folder: Path) -> list[str]:
    words = []
    for key, value in flags.items():
        flag = key.replace("_", "-")
        if hasattr(value, "to_csv"):
            numbered = value.index.name is None and value.index.inferred_type == "integer"
            value.to_csv(folder / f"{flag}.csv", index=not numbered)
            words.append(f"--{flag}={folder / flag}.csv")
        elif isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif isinstance(value, list | tuple):
            words.append(f"--{flag}=" + ",".join("" if it is None else str(it) for it in value))
        elif value is not None:
            words.append(f"--{flag}={value}")
    return words


def _run(words: list[str], folder: Path) -> None:
    """Turns the command's warnings and errors into Python's."""
    start, environment = launcher()
    run = subprocess.run(
        start + words,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    log = run.stderr.replace(f"{folder}{os.sep}", "").replace("frame.csv", "the frame")
    for line in log.splitlines():
        if line.startswith("Warning: "):
            warnings.warn(line.removeprefix("Warning: "), stacklevel=4)
    if run.returncode == _BAD_INPUT:
        raise ValueError(f"\n{log}".rpartition("\ngems: ")[2].strip())
    if run.returncode != 0:
        raise RuntimeError(f"gems {words[0]} failed with status {run.returncode}:\n{log[-4000:]}")
