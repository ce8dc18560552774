"""Air temperature in Brittany, in °C, at the stations that have coordinates and every hour."""

import csv
import re
import tarfile
from collections import defaultdict
from datetime import datetime
from pathlib import Path

from recipes.tables import Table, github, read_rows, signals, stamp, table

SOURCES = github(
    "bgirault-usc/Molene-Dataset",
    "a32fd4459e",
    "Original_Data/RADOMEH.tar.gz",
    "Original_Data/weather_stations.csv",
)


def degrees(angle: str) -> float:
    """Decimal degrees from the form 3°00'12W."""
    whole, minutes, seconds = map(int, re.findall(r"\d+", angle))
    return round((whole + minutes / 60 + seconds / 3600) * (-1 if angle[-1] in "SW" else 1), 6)


def temperatures(archive: Path) -> dict[str, dict[str, float]]:
    """By station and time. Each file ends in a line that is no reading, and "mq" is a gap."""
    stations: dict[str, dict[str, float]] = defaultdict(dict)
    with tarfile.open(archive) as files:
        for member in files:
            if not member.name.endswith(".txt") or (file := files.extractfile(member)) is None:
                continue
            for row in csv.DictReader(file.read().decode("latin-1").splitlines()):
                if (kelvin := (row.get("t") or "").strip()) not in ("", "mq"):
                    time = datetime.strptime(re.sub(r"\D", "", row["date"])[:10], "%Y%m%d%H")
                    celsius = round(float(kelvin) - 273.15, 2)
                    stations[row["numer_sta"].strip()][stamp(time)] = celsius
    return stations


def convert(folder: Path) -> dict[str, Table]:
    stations = temperatures(folder / "RADOMEH.tar.gz")
    places = {row[0]: row[2:4] for row in read_rows(folder / "weather_stations.csv")[1:]}
    times = sorted({time for readings in stations.values() for time in readings})
    ids = sorted(name for name in stations if name in places and len(stations[name]) == len(times))
    return {
        "signals.csv": signals(times, ids, ([stations[n][time] for n in ids] for time in times)),
        "nodes.csv": table(["id", "lat", "lon"], [(n, *map(degrees, places[n])) for n in ids]),
    }
