"""A simulated water network: a clean year, and half a year with seven attacks."""

from datetime import datetime
from pathlib import Path

from recipes.tables import Table, github, read_rows, signals, stamp, table

SOURCES = github(
    "scy-phy/www.batadal.net",
    "68567278b7",
    "data/BATADAL_dataset03.csv",
    "data/BATADAL_dataset04.csv",
)

# The source's flag column marks only some of these hours. It gives the whole list, both ends
# included, only as a picture: images/Attacks_TrainingDataset2.png.
ATTACKS = [
    ("2016-09-13T23:00", "2016-09-16T00:00"),
    ("2016-09-26T11:00", "2016-09-27T10:00"),
    ("2016-10-09T09:00", "2016-10-11T20:00"),
    ("2016-10-29T19:00", "2016-11-02T16:00"),
    ("2016-11-26T17:00", "2016-11-29T04:00"),
    ("2016-12-06T07:00", "2016-12-10T04:00"),
    ("2016-12-14T15:00", "2016-12-19T04:00"),
]


def channels(file: Path) -> Table:
    header, *rows = read_rows(file)
    flag = header.index("ATT_FLAG")
    times = [stamp(datetime.strptime(row[0], "%d/%m/%y %H")) for row in rows]
    return signals(times, header[1:flag], (map(float, row[1:flag]) for row in rows))


def convert(folder: Path) -> dict[str, Table]:
    return {
        "normal.csv.gz": channels(folder / "BATADAL_dataset03.csv"),
        "later.csv.gz": channels(folder / "BATADAL_dataset04.csv"),
        "events.csv": table(["first", "last"], ATTACKS),
    }
