"""Uber pickups, and their hourly counts at the nearest point of a grid.

The counting shares no code with `gems prepare`, which CI holds against it. Ids count from the
south-west.
"""

import csv
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path

from recipes.masks import later_masks
from recipes.tables import Table, github, signals, steps, table

MONTHS = [f"uber-raw-data-{month}14.csv" for month in ("apr", "may", "jun")]
SOURCES = github(
    "fivethirtyeight/uber-tlc-foil-response", "master", *(f"uber-trip-data/{m}" for m in MONTHS)
)

SOUTH, WEST, NORTH, EAST = 40.6, -74.1, 40.9, -73.7
GRID_STEPS = 149
# A point is kept if it has more pickups than this.
THRESHOLD = 415


def events(folder: Path) -> Iterator[str]:
    """The months' lines under one header."""
    for month in MONTHS:
        with (folder / month).open(encoding="utf-8") as lines:
            header = lines.readline()
            if month == MONTHS[0]:
                yield header.rstrip()
            yield from (line.rstrip() for line in lines if line.strip())


@cache
def hour(text: str) -> datetime:
    return datetime.strptime(text, "%m/%d/%Y %H")


def convert(folder: Path) -> dict[str, Table]:
    counts: Counter[tuple[datetime, int, int]] = Counter()
    totals: Counter[tuple[int, int]] = Counter()
    pickups = csv.reader(events(folder))
    next(pickups)
    for time, latitude, longitude, _ in pickups:
        lat, lon = float(latitude), float(longitude)
        if SOUTH <= lat <= NORTH and WEST <= lon <= EAST:
            row = round((lat - SOUTH) / (NORTH - SOUTH) * GRID_STEPS)
            column = round((lon - WEST) / (EAST - WEST) * GRID_STEPS)
            counts[hour(time.partition(":")[0]), row, column] += 1
            totals[row, column] += 1

    points = sorted(point for point, total in totals.items() if total > THRESHOLD)
    ids = [f"r{row}c{column}" for row, column in points]
    first, last = min(counts)[0], max(counts)[0]
    times = steps(first, (last - first) // timedelta(hours=1) + 1)
    rows = ([counts[at, r, c] for r, c in points] for at in map(datetime.fromisoformat, times))
    places = [
        (
            name,
            round(SOUTH + (NORTH - SOUTH) * row / GRID_STEPS, 6),
            round(WEST + (EAST - WEST) * column / GRID_STEPS, 6),
        )
        for name, (row, column) in zip(ids, points, strict=True)
    ]
    return {
        "events.csv.gz": events(folder),
        "signals.csv": signals(times, ids, rows),
        "nodes.csv": table(["id", "lat", "lon"], places),
        **later_masks(times, ids),
    }
