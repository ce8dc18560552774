"""The command, on a tiny set that is served from loopback."""

import gzip
import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

import build
from recipes import beijing_pm25

READINGS = "datetime,a\n2014/05/01 01:00:00,5\n"
SIGNALS = b"time,a\n2014-05-01T01:00,5\n"


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("GEMS_DATA", str(tmp_path / "my data"))
    return tmp_path / "my data"


@pytest.fixture(autouse=True)
def source(tmp_path, monkeypatch):
    folder = tmp_path / "source"
    folder.mkdir()
    (folder / "pm25_ground.txt").write_text(READINGS)
    (folder / "pm25_missing.txt").write_text(READINGS)
    (folder / "pm25_latlng.txt").write_text("sensor_id,latitude,longitude\na,1,2\n")
    monkeypatch.setattr(build, "CHECKSUMS", tmp_path / "checksums.csv")
    build.CHECKSUMS.write_text(
        "set,file,rows,columns,sha256\n"
        f"beijing_pm25,truth.csv.gz,1,2,{hashlib.sha256(SIGNALS).hexdigest()}\n"
    )
    monkeypatch.setenv("no_proxy", "*")
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)
    ) as server:
        addresses = [f"http://127.0.0.1:{server.server_port}/{f.name}" for f in folder.iterdir()]
        monkeypatch.setattr(beijing_pm25, "SOURCES", addresses)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield folder
        server.shutdown()


def test_downloads_and_leaves_only_the_set(data):
    assert build.main([]) == 0
    assert [folder.name for folder in data.iterdir()] == ["beijing_pm25"]
    assert gzip.decompress((data / "beijing_pm25/truth.csv.gz").read_bytes()) == SIGNALS
    assert build.main(["--check"]) == 0


def test_given_files_need_no_download(data, source, capsys):
    assert build.main(["beijing_pm25", "--from", str(source)]) == 0
    assert "Fetching" not in capsys.readouterr().out
    assert (data / "beijing_pm25/signals.csv").read_bytes() == SIGNALS


@pytest.mark.parametrize("given", [False, True])
def test_a_missing_source_is_named_with_its_address(data, source, capsys, given):
    (source / "pm25_latlng.txt").unlink()
    assert build.main(["--from", str(source)] if given else []) == 1
    (address,) = (address for address in beijing_pm25.SOURCES if "latlng" in address)
    assert address in capsys.readouterr().err
    assert not list(data.iterdir())


def test_a_cut_source_leaves_nothing(data, source, capsys):
    (source / "pm25_ground.txt").write_text(READINGS + "2014/05/01 02:00:00")
    assert build.main([]) == 1
    assert "could not be converted" in capsys.readouterr().err
    assert not list(data.iterdir())


def test_other_values_are_kept_where_no_benchmark_reads_them(data, source, capsys):
    (source / "pm25_ground.txt").write_text(READINGS.replace(",5", ",6"))
    assert build.main([]) == 1
    (aside,) = data.iterdir()
    assert aside.name.startswith("beijing_pm25.differs")
    assert (aside / "signals.csv").read_bytes() == SIGNALS
    assert f"rename {aside}" in capsys.readouterr().err


def test_a_set_that_is_there_is_never_overwritten(data, capsys):
    (data / "beijing_pm25").mkdir(parents=True)
    (data / "beijing_pm25/truth.csv.gz").write_text("mine")
    assert build.main([]) == 1
    assert (data / "beijing_pm25/truth.csv.gz").read_text() == "mine"
    assert "truth.csv.gz cannot be read" in capsys.readouterr().err


def test_checking_builds_nothing(data):
    assert build.main(["--check"]) == 1
    assert not data.exists()


@pytest.mark.parametrize(("arguments", "advice"), [([], "set GEMS_DATA"), (["x"], "beijing_pm25")])
def test_usage_errors_name_the_way_out(monkeypatch, capsys, arguments, advice):
    monkeypatch.delenv("GEMS_DATA", raising=False)
    with pytest.raises(SystemExit, match="2"):
        build.main(arguments)
    assert advice in capsys.readouterr().err
