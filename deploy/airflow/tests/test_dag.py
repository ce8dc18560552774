"""The DAG on real Airflow and real Spark. GEMS_JAR names the jar, and SPARK_HOME a Spark."""

import json
import os
import random
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import pytest

DAGS = Path(__file__).parents[1]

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
    model is far better than the first day's.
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
        """Runs the DAG on a day of January. Returns its log and the commands it submitted."""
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
            "spark_conf": {},
            "retries": 1,
            "retry_seconds": 0,
        }
        (self.home / "config.json").write_text(json.dumps(config | changes))
        (self.home / "submitted").write_text("")
        result = self.command("dags", "test", "gems_training", f"2026-01-0{day + 1}")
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


def test_three_days_with_a_retry_a_backfill_and_a_rerun(airflow):
    _, submitted = airflow.run(1, train=["--atoms", "16", "--iterations", "2"])
    assert submitted == ["prepare", "train", "evaluate"]
    assert airflow.read("current.json")["run"] == name(1)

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


def test_a_missing_connection_fails_by_name_before_any_submission(airflow):
    log, submitted = airflow.run(4, status=1, connection="misspelt")
    assert "The Airflow connection 'misspelt' does not exist." in log
    assert submitted == []
