"""Monthly sea-surface temperature, to two decimals, on the cells that have every month."""

from pathlib import Path

import netCDF4
import numpy as np

from recipes.tables import Table, github, signals, table

SOURCES = github("xarray-contrib/xarray-tutorial", "54df4e2fc0", "data/sst.mnmean.nc")


def convert(folder: Path) -> dict[str, Table]:
    with netCDF4.Dataset(folder / "sst.mnmean.nc") as file:
        time = file["time"]
        months = [str(netCDF4.num2date(day, time.units))[:10] for day in time[:].tolist()]
        lats, lons = file["lat"][:].tolist(), file["lon"][:].tolist()
        fields = np.ma.filled(file["sst"][:].astype(float), np.nan)
    ocean = np.isfinite(fields).all(axis=0)
    places = [(f"n{n}", lats[i], lons[j]) for n, (i, j) in enumerate(np.argwhere(ocean))]
    rows = ([f"{x:g}" for x in month] for month in fields[:, ocean].round(2).tolist())
    return {
        "signals.csv.gz": signals(months, [name for name, _, _ in places], rows),
        "nodes.csv": table(["id", "lat", "lon"], places),
    }
