"""Writes one set of signals in many formats with the real tools, and checks what GEMS made of them.

python files.py write FOLDER
python files.py check FOLDER RESULTS
"""

import sys
import zipfile
import zlib
from pathlib import Path

import deltalake
import h5py
import netCDF4
import numpy as np
import pandas as pd
import polars
import xarray as xr

ROWS, NODES = 9000, 64


def write(folder: Path) -> None:
    draw = np.random.default_rng(1)
    values = np.rint(8 * draw.normal(size=(ROWS, 3)) @ draw.normal(size=(3, NODES))) / 8
    same = folder / "same"
    same.mkdir()
    np.save(folder / "signals.npy", values)
    channels = np.stack([values, -values], -1)
    np.savez(same / "plain.npz", data=channels)
    np.savez_compressed(same / "packed.npz", data=channels)
    times = pd.date_range("2024-01-01", periods=ROWS, freq="h")
    data = xr.Dataset({"v": (("time", "station"), values)}, {"time": times})
    packed = {"dtype": "int16", "scale_factor": 0.125, "_FillValue": -32767}
    data.to_netcdf(
        same / "records.nc", format="NETCDF3_64BIT", unlimited_dims="time", encoding={"v": packed}
    )
    data.transpose().to_netcdf(same / "turned.nc")
    data.to_netcdf(same / "chunks.nc", encoding={"v": {"zlib": True, "chunksizes": (700, 9)}})
    series = {"compression": "zstd", "chunksizes": (1, ROWS)}
    data.transpose().to_netcdf(same / "series.nc", encoding={"v": packed | series})

    frame = pd.DataFrame(values, columns=[str(node) for node in range(NODES)])
    keys = {"time": times, "month": times.month}
    for sign in (-1, 1):
        rows = (sign * frame).assign(**keys)
        deltalake.write_deltalake(folder / "delta", rows, mode="overwrite", partition_by=["month"])
    write_bombs(folder)


def write_bombs(folder: Path) -> None:
    """Small files that unpack to more than the heap."""
    size = 1 << 30
    with (
        zipfile.ZipFile(folder / "bomb.npz", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("x.npy", "w") as member,
    ):
        header = {"descr": "|u1", "fortran_order": False, "shape": (size // NODES, NODES)}
        np.lib.format.write_array_header_1_0(member, header)
        for _ in range(size >> 20):
            member.write(bytes(1 << 20))
    with netCDF4.Dataset(folder / "bomb.nc", "w") as file:
        file.createDimension("time", 100)
        file.createDimension("station", NODES)
        file.createVariable("v", "f8", ("time", "station"), zlib=True, chunksizes=(100, NODES))
    packer = zlib.compressobj(1)
    chunk = b"".join(packer.compress(bytes(1 << 20)) for _ in range(size >> 20)) + packer.flush()
    with h5py.File(folder / "bomb.nc", "r+") as file:
        file["v"].id.write_direct_chunk((0, 0), chunk)


def check(folder: Path, results: Path) -> None:
    expected = np.load(results / "signals.npy")
    assert expected.shape == (ROWS, NODES)
    for file in sorted((folder / "same").iterdir()):
        found = np.load(results / f"{file.name}.npy")
        np.testing.assert_allclose(found, expected, atol=1e-3, err_msg=file.name)
    np.testing.assert_allclose(np.load(results / "delta.npy"), expected, atol=1e-3)
    february = expected[pd.date_range("2024-01-01", periods=ROWS, freq="h").month == 2]
    # The signals went through the model twice, and the second time changes them little.
    assert np.std(np.load(results / "february.npy") - february) < 0.05 * np.std(february)
    table = polars.read_parquet(results / "twice.parquet")
    assert table["time"][-1] == "2025-01-09T23:00", table["time"][-1]
    np.testing.assert_allclose(table.drop("time").to_numpy(), expected, atol=1e-3)
    assert pd.read_parquet(results / "twice.parquet").shape == table.shape


if sys.argv[1] == "write":
    write(Path(sys.argv[2]))
else:
    check(Path(sys.argv[2]), Path(sys.argv[3]))
