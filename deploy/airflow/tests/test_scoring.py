"""The steps of time that a scoring run reads, its choice of a model, and its files."""

from datetime import datetime, timedelta, timezone

import pytest
from airflow.sdk import ObjectStoragePath

from gems_runs import AirflowFailException, Runs, run_name
from gems_scoring import ScoringRuns, Window

HOUR = timedelta(hours=1)
NEW_YORK = ["--bbox", "-1,-1,1,1", "--time-zone=America/New_York"]


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=timezone.utc)


@pytest.fixture
def files(tmp_path):
    return ScoringRuns(ObjectStoragePath(str(tmp_path)), "hdfs:///gems")


def put(file, text):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)


@pytest.mark.parametrize(
    ("start", "hours", "prepare", "expected"),
    [
        ("2026-01-02T12:00", 1, ["--interval", "15min"], "01-02T11:30 01-02T12:00 01-02T13:00"),
        ("2026-01-02T12:00", 1, ["--time-zone", "-03:30"], "01-02T06:30 01-02T08:30 01-02T09:30"),
        ("2026-03-08T06:00", 1, NEW_YORK, "03-07T23:00 03-08T01:00 03-08T03:00"),
        ("2026-11-01T05:00", 1, NEW_YORK, "10-31T23:00 11-01T01:00 11-01T01:00"),
        ("2026-11-01T06:00", 1, NEW_YORK, "10-31T23:00 11-01T01:00 11-01T02:00"),
        (
            "2026-03-08T05:00",
            24,
            [*NEW_YORK, "--interval=1d"],
            "03-06T00:00 03-08T00:00 03-09T00:00",
        ),
    ],
)
def test_a_window_is_on_the_clock_of_the_signals(start, hours, prepare, expected):
    window = Window.of(utc(start), utc(start) + hours * HOUR, 2, prepare)
    times = window.first, window.start, window.end
    assert " ".join(f"{time:%m-%dT%H:%M}" for time in times) == expected


def test_refuses_an_interval_that_would_cut_a_step():
    with pytest.raises(AirflowFailException, match="no whole number of steps of 1d"):
        Window.of(utc("2026-01-01"), utc("2026-01-01") + HOUR, 2, ["--interval", "1d"])


def test_keeps_the_model_that_it_first_chose(files, tmp_path):
    training = Runs(ObjectStoragePath(str(tmp_path)), "hdfs:///gems")

    def promote(day):
        run = run_name(utc(f"2026-01-0{day}"), utc(f"2026-01-0{day + 1}"))
        put(training.file(run, "model/save-1/model.json"), f'{{"nodes": ["r{day}c0"]}}')
        put(training.file(run, "model/_COMMITTED.save-1.sum"), "")
        put(tmp_path / "promoted" / run, "")
        return run

    assert files.plan("a", training, utc("2026-01-03")) is None
    first, _ = promote(1), promote(3)
    assert files.plan("a", training, utc("2026-01-03")) == first
    second = promote(2)
    assert files.plan("a", training, utc("2026-01-03")) == first
    assert files.file("a", "work/nodes.csv").read_text() == "id\nr1c0\n"
    assert files.plan("b", training, utc("2026-01-03")) == second


@pytest.mark.parametrize(("empty_is_gap", "blank"), [(True, ","), (False, "0,0")])
def test_an_outage_is_a_gap_and_the_time_before_any_event_is_left_out(files, empty_is_gap, blank):
    counts = ["0,0", "0,2", "0,0", ",", "1,0", "0,0"]
    rows = [f"2026-01-01T0{hour}:00,{row}" for hour, row in enumerate(counts)]
    put(files.file("a", "work/data/signals.csv"), "\n".join(["time,x,y", *rows]))
    files.mark_gaps("a", datetime(2026, 1, 1, 4), empty_is_gap)
    lines = files.file("a", "work/signals.csv").read_text().split()
    assert [line.split(",", 1)[1] for line in lines] == ["x,y", "0,2", blank, ",", "1,0", blank]


def test_a_run_without_any_event_fails_and_prepares_again_when_cleared(files):
    put(files.file("a", "work/data/signals.csv"), "time,x\n2026-01-01T00:00,0\n")
    with pytest.raises(AirflowFailException, match="once the events are there"):
        files.mark_gaps("a", datetime(2026, 1, 1), True)
    assert not files.has("a", "work/data/signals.csv")


def test_publishes_the_interval_alone_and_only_when_all_is_there(files):
    early, late = "2026-01-01T03:00", "2026-01-01T04:00"
    for name in ("filled", "errors", "scores"):
        put(files.file("a", f"work/{name}.csv"), f"time,x\n{early},1\n{late},2\n")
    with pytest.raises(FileNotFoundError):
        files.publish("a", datetime.fromisoformat(late))
    assert not files.is_published("a")

    put(files.file("a", "work/alarms.csv"), f"start,end\n{early},{early}\n{early},{late}\n")
    for _ in range(2):
        files.publish("a", datetime.fromisoformat(late))
    assert files.is_published("a") and not files.has("a", "work")
    assert files.file("a", "filled.csv").read_text() == f"time,x\n{late},2\n"
    assert files.file("a", "alarms.csv").read_text() == f"start,end\n{early},{late}\n"
