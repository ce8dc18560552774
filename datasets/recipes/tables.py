"""Tables of text cells: reading the sources' and making ours."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

# The lines of a CSV file, without their ends. They may be produced while the file is written.
Table = Iterable[str]


def github(repository: str, revision: str, *paths: str) -> list[str]:
    return [f"https://raw.githubusercontent.com/{repository}/{revision}/{path}" for path in paths]


def read_rows(file: Path) -> list[list[str]]:
    """The cells of a CSV file, without blank lines or the spaces around a cell."""
    with file.open(encoding="utf-8-sig", errors="replace", newline="") as lines:
        return [[cell.strip() for cell in row] for row in csv.reader(lines) if row]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield ",".join(header)
    for row in rows:
        if len(row) != len(header):
            raise ValueError(f"row {row[0]} has {len(row)} cells in place of {len(header)}")
        yield ",".join(map(str, row))


def signals(times: Sequence[str], ids: Sequence[str], rows: Iterable[Iterable[Any]]) -> Table:
    """A row for each time and a column for each node."""
    return table(["time", *ids], ([time, *row] for time, row in zip(times, rows, strict=True)))


def stamp(time: datetime) -> str:
    return time.isoformat(timespec="minutes")


def steps(first: datetime, count: int, minutes: int = 60) -> list[str]:
    return [stamp(first + timedelta(minutes=minutes * step)) for step in range(count)]
