"""Each recipe on a few invented values in its source's layout."""

import hashlib
import importlib
import json
import tarfile
from datetime import datetime

import eccodes
import netCDF4
import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_matrix

import build
from recipes.masks import later_masks
from recipes.tables import steps


@pytest.fixture
def convert(tmp_path):
    """Writes the given text files beside any others, and returns a set's tables as text."""

    def run(name, texts=()):
        for file, text in dict(texts).items():
            (tmp_path / file).write_text(text, encoding="utf-8")
        recipe = importlib.import_module(f"recipes.{name}")
        fetched = {address.rpartition("/")[2] for address in recipe.SOURCES}
        assert fetched == {file.name for file in tmp_path.iterdir()}
        tables = {file: " ".join(lines) for file, lines in recipe.convert(tmp_path).items()}
        assert tables.keys() == build.expected_files()[name].keys()
        return tables

    return run


def test_batadal_dates_are_day_first_and_the_flag_goes(convert):
    tables = convert(
        "batadal_water",
        {
            "BATADAL_dataset03.csv": "DATETIME,A,B,ATT_FLAG\r\n03/02/14 05,0.123456789,1,0\r\n",
            "BATADAL_dataset04.csv": "DATETIME, A, B, ATT_FLAG\n01/07/16 23, 2.50, 0, -999\n\n",
        },
    )
    assert tables["normal.csv.gz"] == "time,A,B 2014-02-03T05:00,0.123456789,1.0"
    assert tables["later.csv.gz"] == "time,A,B 2016-07-01T23:00,2.5,0.0"


def test_beijing_keeps_gaps_and_leading_zeros(convert):
    tables = convert(
        "beijing_pm25",
        {
            "pm25_ground.txt": "datetime,007,008\n2014/06/02 01:00:00,5,6\n",
            "pm25_missing.txt": "datetime,007,008\n2014/06/02 01:00:00,5,\n",
            "pm25_latlng.txt": "sensor_id,latitude,longitude\n007,40.5,116\n008,39.25,117.5\n",
        },
    )
    assert tables == {
        "truth.csv.gz": "time,007,008 2014-06-02T01:00,5,6",
        "signals.csv": "time,007,008 2014-06-02T01:00,5,",
        "nodes.csv": "id,lat,lon 007,40.5,116.0 008,39.25,117.5",
    }


def test_era5_counts_from_the_north_west_in_celsius(convert, tmp_path):
    message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib1")
    keys = {
        "Ni": 3,
        "Nj": 2,
        "latitudeOfFirstGridPointInDegrees": 51,
        "latitudeOfLastGridPointInDegrees": 50.5,
        "longitudeOfFirstGridPointInDegrees": -0.5,
        "longitudeOfLastGridPointInDegrees": 0.5,
        "iDirectionIncrementInDegrees": 0.5,
        "jDirectionIncrementInDegrees": 0.5,
        "bitsPerValue": 16,
        "dataDate": 20190302,
        "dataTime": 100,
    }
    for key, value in keys.items():
        eccodes.codes_set(message, key, value)
    eccodes.codes_set_values(message, [270.0, 274.0, 275.0, 276.0, 277.0, 278.25])
    (tmp_path / "era5-2mt-2019-03-uk.grib").write_bytes(eccodes.codes_get_message(message))
    tables = convert("era5_uk_temperature")
    assert tables["signals.csv"] == (
        "time,r0c0,r0c1,r0c2,r1c0,r1c1,r1c2 2019-03-02T01:00,-3.15,0.85,1.85,2.85,3.85,5.10"
    )
    assert tables["nodes.csv"] == (
        "id,lat,lon r0c0,51,-0.5 r0c1,51,0 r0c2,51,0.5 r1c0,50.5,-0.5 r1c1,50.5,0 r1c2,50.5,0.5"
    )


def test_ersst_drops_the_land(convert, tmp_path):
    land = np.float32(-9.96921e36)
    with netCDF4.Dataset(tmp_path / "sst.mnmean.nc", "w") as file:
        for name, values in {"time": [0, 31], "lat": [2, 0], "lon": [0, 358]}.items():
            file.createDimension(name, 2)
            file.createVariable(name, "f4", name)[:] = values
        file["time"].units = "days since 2010-1-1 00:00:00"
        sst = file.createVariable("sst", "f4", ("time", "lat", "lon"))
        sst.missing_value = land
        sst[:] = [[[land, -1.8], [20.126, 3]], [[land, -1.7], [21.5, 4]]]
    assert convert("ersst_ocean") == {
        "signals.csv.gz": "time,n0,n1,n2 2010-01-01,-1.8,20.13,3 2010-02-01,-1.7,21.5,4",
        "nodes.csv": "id,lat,lon n0,2.0,358.0 n1,0.0,0.0 n2,0.0,358.0",
    }


def test_hangzhou_jumps_over_the_night_and_never_hides_a_zero(convert, tmp_path):
    tensor = np.arange(1, 49, dtype=np.uint16).reshape(2, 4, 6)
    tensor[1] = 0
    savemat(tmp_path / "tensor.mat", {"tensor": tensor})
    tables = convert("hangzhou_metro")
    assert " 2019-01-01T06:50,6, 2019-01-02T06:00,7, " in tables["signals.csv"]
    # NumPy's legacy stream from seed 1000 begins 0.65, 0.12, 0.95, 0.48.
    for name, hidden in {"days": range(6, 12), "rows": range(6, 12), "point": [6]}.items():
        rows = [line.split(",")[1:] for line in tables[f"hide-{name}.csv.gz"].split()[1:]]
        assert all(rows[step][0] == "1" for step in hidden)
        assert rows[0][0] == rows[12][0] == rows[18][0] == "0"
        assert {row[1] for row in rows} == {"0"}


def test_metr_la_finds_places_by_id_and_lists_each_edge_once(convert):
    tables = convert(
        "metr_la_week",
        {
            "los_speed.csv": "9,7,8\n61.66666667,60,5.5\n1,2,3\n",
            "los_adj.csv": "1,0,0.123456789\n0,1,0\n0.123456789,0,1\n",
            "graph_sensor_locations.csv": "index,sensor_id,latitude,longitude\n"
            "0,7,34.10,-118.1\n1,8,34.2,-118.2\n2,9,34.3,-118.3",
        },
    )
    assert tables["signals.csv"] == (
        "time,9,7,8 2012-03-01T00:00,61.6667,60,5.5 2012-03-01T00:05,1,2,3"
    )
    assert tables["nodes.csv"] == "id,lat,lon 9,34.3,-118.3 7,34.1,-118.1 8,34.2,-118.2"
    assert tables["edges.csv"] == "source,target,weight 9,8,0.12345679"


def test_minnesota_drops_weights_and_puts_latitude_first(convert, tmp_path):
    adjacency = csc_matrix([[0, 0, 2.0], [0, 0, 1], [2, 1, 0]])
    savemat(tmp_path / "minnesota.mat", {"A": adjacency, "xy": [[-9, 4], [-8, 5], [-7.5, 6]]})
    assert convert("minnesota_roads") == {
        "nodes.csv": "id,lat,lon 0,4.0000,-9.0000 1,5.0000,-8.0000 2,6.0000,-7.5000",
        "edges.csv": "source,target 0,2 1,2",
    }


@pytest.mark.parametrize("date", ["2014-01-01 0{}:00:00", "201401010{}0000"])
def test_molene_keeps_stations_with_a_place_and_every_hour(convert, tmp_path, date):
    with tarfile.open(tmp_path / "RADOMEH.tar.gz", "w:gz") as archive:
        for hour, kelvins in {1: ["272.65", "mq", "280"], 0: ["280.15", "281", "282"]}.items():
            rows = [f"{n},{date.format(hour)},270,{t},\n" for n, t in enumerate(kelvins)]
            file = tmp_path / f"{hour}.txt"
            file.write_text(f"numer_sta,date,td,t,\n{''.join(rows)}the end\n")
            archive.add(file, f"RADOMEH/{file.name}")
            file.unlink()
    stations = "Numéro,Nom,Latitude,Longitude\n0,A,48°30'36N,3°20'00W\n1,B,47°00'00N,2°00'00W\n"
    assert convert("molene_temperature", {"weather_stations.csv": stations}) == {
        "signals.csv": "time,0 2014-01-01T00:00,7.0 2014-01-01T01:00,-0.5",
        "nodes.csv": "id,lat,lon 0,48.51,-3.333333",
    }


def test_montevideo_has_a_column_for_each_stop(convert):
    graph = {
        "nodes": [
            {"bus_stop": 5, "lon": 100, "lat": 600, "y": [1, 2]},
            {"bus_stop": 3, "lon": 110, "lat": 610, "y": [0, 4]},
        ],
        "links": [{"weight": 14.0, "source": 5, "target": 3}],
    }
    tables = convert("montevideo_bus", {"montevideo_bus.json": json.dumps(graph)})
    assert tables["signals.csv"] == "time,5,3 2020-10-01T00:00,1,0 2020-10-01T01:00,2,4"
    assert tables["nodes.csv"] == "id,x,y 5,100,600 3,110,610"
    assert tables["edges.csv"] == "source,target,weight 5,3,14"


def test_uber_counts_busy_points_inside_the_box(convert):
    header = '"Date/Time","Lat","Lon","Base"\n'
    tables = convert(
        "uber_nyc_2014",
        {
            "uber-raw-data-apr14.csv": header + '"4/30/2014 23:59:00",40.6015,-73.7,"B"\n' * 400,
            "uber-raw-data-may14.csv": header
            + '"5/1/2014 1:00:00",40.6025,-73.7005,"B"\n' * 16
            + '"5/1/2014 1:00:00",40.8,-74,"B"\n' * 415,
            "uber-raw-data-jun14.csv": header + '"6/1/2014 0:00:00",40.6015,-73.6999,"B"\n',
        },
    )
    assert tables["signals.csv"] == (
        "time,r1c149 2014-04-30T23:00,400 2014-05-01T00:00,0 2014-05-01T01:00,16"
    )
    assert tables["nodes.csv"] == "id,lat,lon r1c149,40.602013,-73.7"
    assert tables["events.csv.gz"].count("Base") == 1
    assert tables["events.csv.gz"].count('"B"') == 832


def test_the_masks_are_those_of_the_benchmarks():
    """ERA5's times and ids follow from its grid, so its masks need no data."""
    ids = [f"r{row}c{column}" for row in range(33) for column in range(49)]
    found = {
        file: hashlib.sha256("".join(f"{line}\n" for line in lines).encode()).hexdigest()
        for file, lines in later_masks(steps(datetime(2019, 3, 1), 744), ids).items()
    }
    expected = build.expected_files()["era5_uk_temperature"]
    assert found == {file: expected[file].sha256 for file in expected if file.startswith("hide-")}
