"""ERA5 air temperature, from kelvin to hundredths of °C. Ids count from the north-west."""

from datetime import datetime
from pathlib import Path

import eccodes

from recipes.masks import later_masks
from recipes.tables import Table, github, signals, stamp, table

GRIB = "era5-2mt-2019-03-uk.grib"
SOURCES = github("pydata/xarray-data", "58de68cb45", GRIB)


def convert(folder: Path) -> dict[str, Table]:
    times, fields = [], []
    try:
        with eccodes.FileReader(str(folder / GRIB)) as messages:
            for message in messages:
                time = f"{message['validityDate']}{message['validityTime']:04}"
                times.append(stamp(datetime.strptime(time, "%Y%m%d%H%M")))
                fields.append(message["values"] - 273.15)
                width, lats, lons = message["Ni"], message["latitudes"], message["longitudes"]
    except eccodes.GribInternalError as error:
        raise ValueError(f"{GRIB}: {error}") from error
    if not times:
        raise ValueError(f"{GRIB} holds no GRIB message")
    ids = [f"r{point // width}c{point % width}" for point in range(len(lats))]
    places = [
        (name, f"{lat:g}", f"{(lon + 180) % 360 - 180:g}")
        for name, lat, lon in zip(ids, lats, lons, strict=True)
    ]
    return {
        "signals.csv": signals(times, ids, ([f"{x:.2f}" for x in field] for field in fields)),
        "nodes.csv": table(["id", "lat", "lon"], places),
        **later_masks(times, ids),
    }
