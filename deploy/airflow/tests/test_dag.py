"""The DAGs on real Airflow and real Spark. GEMS_JAR names the jar, and SPARK_HOME a Spark."""

import csv
import json
import os
import random
import shutil
import subprocess
import sys
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean

import pytest

DAGS = Path(__file__).parents[1]
OUTAGE, CROWD = "2026-01-02T13:15", "2026-01-02T16:00"

# Notes each command. While the file "lie" exists, one training exits 0 and does nothing, as
# spark-submit can in cluster mode. Any master but the tests' own is refused.
SPARK_SUBMIT = """#!/usr/bin/env bash
echo "$*" >>submitted
[[ $* == "--master local[2] "* ]] || exit 9
if [[ $* == *".jar train "* && -e lie ]]; then exec rm lie; fi
exec "$SPARK_HOME/bin/spark-submit" "$@"
"""


def events():
    """Three days on a 4 by 4 grid. From the second day on, one corner is new and one is gone.

    A row and a column are busy at a time, but on the third day two diagonals, so that its own
    model is far better than the first day's. On the second afternoon the feed is out for one step,
    and later a crowd gathers at one point.
    """
    draw = random.Random(1)
    yield "time,lat,lon"
    for step in range(3 * 96):
        time = datetime(2026, 1, 1) + timedelta(minutes=15 * step)
        busy = draw.randrange(4), draw.randrange(4)
        for cell in range(15) if step < 96 else range(1, 16):
            row, column = divmod(cell, 4)
            lines = (row, column) if step < 192 else ((row + column) % 4, (row - column) % 4)
            count = draw.randrange(3) + 6 * (lines[0] == busy[0]) + 4 * (lines[1] == busy[1])
            count = {OUTAGE: 0, CROWD: count + 60 * (cell == 5)}.get(
                f"{time:%Y-%m-%dT%H:%M}", count
            )
            yield from [f"{time:%Y-%m-%d %H:%M:%S},{row},{column}"] * count


class Airflow:
    def __init__(self, home):
        self.home = home
        (home / "events.csv").write_text("\n".join(events()))
        (home / "bin").mkdir()
        (home / "bin/spark-submit").write_text(SPARK_SUBMIT)
        (home / "bin/spark-submit").chmod(0o755)
        self.environment = os.environ | {
            "PATH": f"{home / 'bin'}:{Path(sys.executable).parent}:{os.environ['PATH']}",
            "AIRFLOW_HOME": str(home),
            "AIRFLOW__CORE__DAGS_FOLDER": str(DAGS),
            "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
            "AIRFLOW_CONN_GEMS_SPARK": json.dumps({"conn_type": "spark", "host": "local[2]"}),
            "GEMS_DAG_CONFIG": str(home / "config.json"),
        }
        self.environment.pop("PYTHONPATH", None)
        self.command("db", "migrate").check_returncode()

    def command(self, *words):
        return subprocess.run(
            ["airflow", *words],
            cwd=self.home,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
            check=False,
        )

    def run(self, day, status=0, **changes):
        """Trains on a day of January."""
        return self.run_dag("gems_training", f"2026-01-0{day + 1}", status, changes)

    def score(self, end, **changes):
        """Fills and scores the six hours before a time."""
        return self.run_dag("gems_scoring", end, 0, changes)

    def run_dag(self, dag, time, status, changes):
        """Returns the run's log and the commands it submitted."""
        config = json.loads((DAGS / "gems_dag.json").read_text()) | {
            "jar": os.environ["GEMS_JAR"],
            "events": str(self.home / "events.csv"),
            "root": str(self.home / "gems"),
            "schedule": "0 0 * * *",
            "start_date": "2026-01-01",
            "prepare": [
                "--bbox",
                "0,0,3,3",
                "--grid",
                "4x4",
                "--interval",
                "15min",
                "--min-events",
                "10",
            ],
            "sparsity": 2,
            "scoring": {"schedule": "0 */6 * * *", "model_delay_hours": 3},
            "spark_conf": {},
            "retries": 1,
            "retry_seconds": 0,
        }
        (self.home / "config.json").write_text(json.dumps(config | changes))
        (self.home / "submitted").write_text("")
        result = self.command("dags", "test", dag, time)
        assert result.returncode == status, result.stdout[-8000:]
        lines = (self.home / "submitted").read_text().splitlines()
        return result.stdout, [line.split(".jar ")[1].split()[0] for line in lines]

    def read(self, name):
        return json.loads((self.home / "gems" / name).read_text())


@pytest.fixture(scope="module")
def airflow(tmp_path_factory):
    return Airflow(tmp_path_factory.mktemp("airflow"))


def name(day):
    return f"2026010{day + 1}T000000Z_from_2026010{day}T000000Z"


def results(folder):
    return {file.name: file.read_text() for file in folder.iterdir()}


def table(text):
    return {row[0]: row[1:] for row in list(csv.reader(text.splitlines()))[1:]}


def check_scoring(airflow, files):
    """The afternoon of the second day, by the first day's model."""
    assert json.loads(files["plan.json"])["run"] == name(1)
    nodes = files["filled.csv"].splitlines()[0].split(",")[1:]
    assert nodes == [f"r{cell // 4}c{cell % 4}" for cell in range(15)]
    filled, errors, scores = (table(files[f"{it}.csv"]) for it in ("filled", "errors", "scores"))
    times = [f"2026-01-02T{12 + step // 4}:{15 * (step % 4):02}" for step in range(24)]
    assert list(filled) == list(errors) == list(scores) == times

    counted = Counter((airflow.home / "events.csv").read_text().splitlines())
    for time in set(times) - {OUTAGE}:
        events = [counted[f"{time.replace('T', ' ')}:00,{node[1]},{node[3]}"] for node in nodes]
        assert list(map(float, filled[time])) == events
        assert not any(map(float, errors[time]))
    assert 1.5 < fmean(map(float, filled[OUTAGE])) < 6
    assert all(map(float, errors[OUTAGE]))
    assert scores.pop(OUTAGE)[0] == ""
    assert max(scores, key=lambda time: float(scores[time][0])) == CROWD
    assert scores[CROWD][1] == "r1c1"
    assert CROWD in [
        alarm["peak_signal"] for alarm in csv.DictReader(files["alarms.csv"].splitlines())
    ]


def test_three_days_with_a_retry_a_backfill_and_a_rerun(airflow):
    _, submitted = airflow.run(1, train=["--atoms", "16", "--iterations", "2"])
    assert submitted == ["prepare", "train", "evaluate"]
    assert airflow.read("current.json")["run"] == name(1)

    _, submitted = airflow.score("2026-01-02T18:00")
    assert sorted(submitted) == ["inpaint", "prepare", "score"]
    words = (airflow.home / "submitted").read_text()
    assert "--from 2025-12-28T04:00:00 --to 2026-01-02T18:00:00" in words
    scored = airflow.home / "gems/scored/20260102T180000Z_from_20260102T120000Z"
    first = results(scored)
    check_scoring(airflow, first)

    (airflow.home / "lie").touch()
    log, submitted = airflow.run(3, train=["--iterations", "5"])
    assert submitted == ["prepare", "train", "train", "evaluate", "evaluate"]
    assert "model has no commit marker" in log
    assert "starting from a model with 14 of these nodes" in log
    metrics = airflow.read(f"runs/{name(3)}/metrics.json")
    assert (metrics["nodes"], metrics["nodesAdded"], metrics["nodesRemoved"]) == (15, 1, 1)
    assert metrics["candidate"]["nodes"] == metrics["baseline"]["nodes"] == 14
    assert metrics["candidate"]["signals"] == 19
    assert metrics["promoted"], metrics
    assert airflow.read("current.json") == {"run": name(3), "model": metrics["model"]}

    # Atoms of one basis function each make the backfill's model worse than the first day's.
    airflow.run(2, train=["--iterations", "1", "--atom-sparsity", "1", "--basis", "haar"])
    metrics = airflow.read(f"runs/{name(2)}/metrics.json")
    assert (metrics["baselineRun"], metrics["promoted"]) == (name(1), False)
    assert metrics["candidate"]["errors"][0]["rmse"] > metrics["baseline"]["errors"][0]["rmse"]

    _, submitted = airflow.run(1)
    assert submitted == []
    assert airflow.read("current.json")["run"] == name(3)

    # A rerun of the scoring changes nothing, and a backfill ignores the newer model.
    assert airflow.score("2026-01-02T18:00")[1] == []
    assert results(scored) == first
    shutil.rmtree(scored)
    shutil.rmtree(airflow.home / f"gems/runs/{name(1)}/data")
    assert len(airflow.score("2026-01-02T18:00")[1]) == 3
    assert results(scored) == first


def test_a_missing_connection_fails_by_name_before_any_submission(airflow):
    log, submitted = airflow.run(4, status=1, connection="misspelt")
    assert "The Airflow connection 'misspelt' does not exist." in log
    assert submitted == []


def test_scoring_is_skipped_until_there_is_a_model(airflow):
    log, submitted = airflow.score("2026-01-02T00:00")
    assert "No promoted model's data had ended by 2026-01-01 15:00" in log
    assert submitted == []


def test_training_gives_its_bounds_in_utc_whatever_the_clock_of_the_events(airflow):
    airflow.run(5, status=1, jar="absent.jar", retries=0)
    words = (airflow.home / "submitted").read_text()
    assert "--from 2026-01-05T00:00:00Z --to 2026-01-06T00:00:00Z" in words
