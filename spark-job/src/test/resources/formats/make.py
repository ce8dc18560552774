"""Writes small invented files with the real tools, and into answers.json what those tools read.

    python make.py FOLDER

The packages are pinned in .ci/python/formats.txt.
"""

import json
import sys
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import numpy as np
import pandas as pd
import scipy.sparse
import xarray as xr

OUT = Path(sys.argv[1])
DRAW = np.random.default_rng(1)
STATIONS = ["Brest", "007", "Île"]
PLACES = [-4.5, 48.5, -3.0, 47.75, -5.125, 48.25]
CELLS = [f"{north}{east}" for north in ("0.25N", "0.5S") for east in ("0.1W", "0E", "10E")]
CELL_PLACES = [value for lat in (0.25, -0.5) for lon in (359.9, 0, 10) for value in (lon, lat)]
ANSWERS: list[dict[str, Any]] = []


def noise(*shape: int) -> Any:
    return DRAW.integers(0, 400, shape) / 8


def answer(file: str, values: Any, **more: Any) -> None:
    cells = [None if np.isnan(cell) else float(cell) for cell in np.ravel(values)]
    ANSWERS.append({"file": file, **more, "values": cells})


def answer_of_xarray(file: str, name: str, at: dict[str, int] | None = None, **more: Any) -> None:
    times = xr.coders.CFDatetimeCoder(use_cftime=True)
    with xr.open_dataset(OUT / file, decode_times=times) as data:
        values = data[name].isel(at or {}).transpose("time", ...)
        labels = [time.isoformat().removesuffix(":00") for time in values.time.values]
        answer(file, values.values, labels=labels, **more)


def stations() -> None:
    values = noise(5, 3)
    values[1, 2] = np.nan
    data = xr.Dataset(
        {"temp": (("time", "station"), values, {"units": "degC"})},
        {
            "time": pd.date_range("2024-02-28 22:30", periods=5, freq="12h"),
            "name": ("station", STATIONS, {"cf_role": "timeseries_id"}),
            "lon": ("station", PLACES[::2]),
            "lat": ("station", PLACES[1::2]),
        },
    )
    packed = {"dtype": "int16", "scale_factor": 0.125, "add_offset": 20.0, "_FillValue": -32767}
    chunked = {"chunksizes": (2, 2), "zlib": True, "shuffle": True, "fletcher32": True}
    ways: dict[str, dict[str, Any]] = {
        "classic": {"format": "NETCDF3_CLASSIC", "encoding": {"temp": packed}},
        "records": {"engine": "scipy", "unlimited_dims": ["time"], "encoding": {"temp": packed}},
        "plain": {},
        "chunked": {"encoding": {"temp": packed | chunked}, "unlimited_dims": ["time"]},
        "h5netcdf": {"engine": "h5netcdf", "encoding": {"temp": chunked}},
    }
    for way, options in ways.items():
        turned = way in ("classic", "h5netcdf")
        (data.transpose() if turned else data).to_netcdf(OUT / f"stations-{way}.nc", **options)
        answer_of_xarray(f"stations-{way}.nc", "temp", ids=STATIONS, places=PLACES)


def grids() -> None:
    data = xr.Dataset(
        {
            "wind": (("time", "level", "lat", "lon"), noise(4, 2, 2, 3).astype("f4")),
            "sst": (("time", "depth", "lat", "lon"), noise(4, 1, 2, 3)),
            "time_bnds": (("time", "ends"), noise(4, 2)),
            "land": (("lat", "lon"), noise(2, 3)),
        },
        {
            "time": ("time", 17_067_072 + 6.0 * np.arange(4), {"units": "hours since 1-1-1 0:0:0"}),
            "level": [500, 850],
            "lat": np.array([0.25, -0.5], "f4"),
            "lon": np.array([359.9, 0, 10], "f4"),
        },
    )
    data.to_netcdf(OUT / "grid-cdf5.nc", format="NETCDF3_64BIT_DATA", engine="netcdf4")
    packing = {"wind": {"compression": "zstd"}, "sst": {"compression": "bzip2"}}
    data.to_netcdf(OUT / "grid.nc", encoding=packing)
    for file, channel in (("grid-cdf5.nc", "1"), ("grid.nc", "level=850")):
        where: dict[str, Any] = {"ids": CELLS, "places": CELL_PLACES}
        answer_of_xarray(file, "wind", {"level": 1}, array="wind", channel=channel, **where)
        answer_of_xarray(file, "sst", array="sst", **where)
    lat, lon = 40 + noise(2, 2) / 4, noise(2, 2)
    xr.Dataset(
        {"rain": (("time", "y", "x"), noise(3, 2, 2))},
        {"time": data.time[:3], "nav_lat": (("y", "x"), lat), "nav_lon": (("y", "x"), lon)},
    ).to_netcdf(OUT / "curved.nc", format="NETCDF3_64BIT")
    places = np.stack([lon, lat], -1).ravel().tolist()
    answer_of_xarray("curved.nc", "rain", ids=["r0c0", "r0c1", "r1c0", "r1c1"], places=places)


def gaps() -> None:
    """Each way to say "no value", as the library of NetCDF masks it."""
    with netCDF4.Dataset(OUT / "gaps.nc", "w") as file:
        group = file.createGroup("inner")
        file.createDimension("time", 4)
        file.createDimension("station", 2)
        cases: dict[str, tuple[str, dict[str, Any], list[float]]] = {
            "unwritten": ("f4", {}, [1, 2]),
            "marked": ("f4", {"missing_value": np.array([-99.9, 7], "f4")}, [-99.9, 7, 1, 2]),
            "ranged": (">i2", {"valid_range": np.array([0, 9], "i2")}, [-1, 0, 9, 10]),
            "bytes": ("i1", {"_Unsigned": "true", "scale_factor": 0.5}, [-2, 3, 4, 5] * 2),
        }
        for name, (kind, attributes, cells) in cases.items():
            order = "big" if kind.startswith(">") else "native"
            shape = ("time", "station")
            variable = group.createVariable(name, kind, shape, chunksizes=(2, 2), endian=order)
            variable.set_auto_maskandscale(False)
            variable.setncatts(attributes)
            variable[: len(cells) // 2] = np.reshape(cells, (-1, 2))
    with netCDF4.Dataset(OUT / "gaps.nc") as file:
        for name in cases:
            values = file["inner"][name][:].astype(float).filled(np.nan)
            answer("gaps.nc", values, array=f"inner/{name}", ids=["0", "1"])


def calendars() -> list[dict[str, Any]]:
    names = ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"]
    units = [
        "days since 1500-02-28",
        "hours since 0001-1-1 00:00:0.0",
        "minutes since 1999-12-30T23:15:00+02:00",
    ]
    counts = [1.5, 365, 30_174, 146_097.25]
    pairs = [(unit, name) for unit in units for name in names]
    return [
        {
            "units": unit,
            "calendar": name,
            "counts": counts,
            "labels": [time.isoformat() for time in netCDF4.num2date(counts, unit, name)],
        }
        for unit, name in [*pairs, ("months since 1960-01-01", "360_day")]
    ]


def archives() -> None:
    flow = noise(4, 3, 2)
    arrays = {"flow": flow, "turned": np.asfortranarray(flow), "names": np.array(STATIONS)}
    np.savez(OUT / "plain.npz", **arrays, links=1 - np.eye(3))
    np.savez_compressed(OUT / "packed.npz", **arrays)
    np.savez_compressed(OUT / "one.npz", data=flow[:, :, :1].astype("f2"), steps=np.arange(4))
    for file in ("plain.npz", "packed.npz"):
        for name in ("flow", "turned"):
            answer(file, flow[:, :, 1], array=name, channel="1", ids=["0", "1", "2"])
    answer("one.npz", flow[:, :, 0], ids=["0", "1", "2"])


def refused() -> None:
    scipy.sparse.save_npz(OUT / "sparse.npz", scipy.sparse.eye(3, format="csr"))
    pd.DataFrame(noise(2, 2)).to_parquet(OUT / "brotli.parquet", compression="brotli")
    with h5py.File(OUT / "bare.h5", "w") as file:
        file["df/block0_values"] = noise(2, 2)
    with netCDF4.Dataset(OUT / "vast.nc", "w") as file:
        for name, size in (("time", 10**9), ("station", 1000), ("site", 3_000_000), ("t", 2)):
            file.createDimension(name, size)
        file.createVariable("long", "f8", ("time", "station"), chunksizes=(1, 1000))
        file.createVariable("wide", "f8", ("t", "site"), chunksizes=(1, 1000))
    xr.Dataset(
        {
            "count": ("station", [2, 1], {"sample_dimension": "obs"}),
            "time": ("obs", [0, 1, 0], {"units": "days since 2020-01-01"}),
            "temp": ("obs", noise(3)),
        }
    ).to_netcdf(OUT / "ragged.nc", format="NETCDF3_CLASSIC")


for make in (stations, grids, gaps, archives, refused):
    make()
parts = {"signals": ANSWERS, "times": calendars()}
lines = {key: ",\n".join(map(json.dumps, items)) for key, items in parts.items()}
text = ",\n".join(f'"{key}": [\n{items}]' for key, items in lines.items())
(OUT / "answers.json").write_text(f"{{{text}}}\n")
