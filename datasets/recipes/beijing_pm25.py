"""Hourly PM2.5 in Beijing: every measured value, and the same with more gaps."""

from datetime import datetime
from pathlib import Path

from recipes.tables import Table, github, read_rows, signals, stamp, table

SOURCES = github(
    "LMZZML/PriSTI",
    "8ba37cc1a8",
    *(f"data/pm25/SampleData/pm25_{part}.txt" for part in ("ground", "missing", "latlng")),
)


def readings(file: Path) -> Table:
    header, *rows = read_rows(file)
    times = [stamp(datetime.strptime(row[0], "%Y/%m/%d %H:%M:%S")) for row in rows]
    return signals(times, header[1:], (row[1:] for row in rows))


def convert(folder: Path) -> dict[str, Table]:
    places = read_rows(folder / "pm25_latlng.txt")[1:]
    return {
        "signals.csv": readings(folder / "pm25_missing.txt"),
        "truth.csv.gz": readings(folder / "pm25_ground.txt"),
        "nodes.csv": table(
            ["id", "lat", "lon"], [(name, float(lat), float(lon)) for name, lat, lon in places]
        ),
    }
