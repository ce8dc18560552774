"""Scheduled training: prepare an interval's events, train from the last promoted model, evaluate
both on the interval's last signals, and promote the new model only if it is no worse.

Copy this file, gems_runs.py and gems_dag.json to Airflow's DAG folder, and edit the last. The
environment variable GEMS_DAG_CONFIG names a file to read in its place.
"""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import TYPE_CHECKING, Any

from airflow.providers.apache.spark.operators.spark_submit import SparkSubmitOperator
from airflow.sdk import DAG, Context, ObjectStoragePath, get_current_context, task

try:
    from airflow.sdk import BaseHook, CronDataIntervalTimetable
    from airflow.sdk.exceptions import AirflowNotFoundException
    from airflow.sdk.exceptions import AirflowSkipException as AirflowSkipException  # noqa: PLC0414
except ImportError:  # Before Airflow 3.2
    if not TYPE_CHECKING:
        from airflow.exceptions import AirflowNotFoundException, AirflowSkipException
        from airflow.hooks.base import BaseHook
        from airflow.timetables.interval import CronDataIntervalTimetable

# Airflow 3.0 does not always put the DAG folder on the path.
sys.path.append(str(Path(__file__).parent))

from gems_runs import AirflowFailException, RunFiles, Runs, run_name


@dataclass(frozen=True)
class Config:
    """The keys of gems_dag.json. docs/reference/airflow.md describes them."""

    connection: str
    jar: str
    events: str
    root: str
    schedule: str
    start_date: str
    prepare: list[str]
    train: list[str] = field(default_factory=list)
    sparsity: int = 7
    test_share: float = 0.2
    airflow_root: str | None = None
    spark_conf: dict[str, str] = field(default_factory=dict)
    retries: int = 2
    retry_seconds: float = 300
    scoring: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 0 < self.test_share < 1:
            raise ValueError(f"test_share must be between 0 and 1, not {self.test_share}.")

    def runs(self) -> Runs:
        return Runs(*self.roots())

    def roots(self) -> tuple[ObjectStoragePath, str]:
        """The root as Airflow knows it, and as Spark does."""
        return ObjectStoragePath(self.airflow_root or self.root), self.root

    def dag_arguments(self, schedule: str) -> dict[str, Any]:
        return {
            "schedule": CronDataIntervalTimetable(schedule, "UTC"),
            "start_date": datetime.fromisoformat(self.start_date).replace(tzinfo=timezone.utc),
            "catchup": False,
            # Otherwise a file that imports this one would hold the training DAG too.
            "auto_register": False,
            "default_args": {
                # A retry submits afresh, and training then resumes from its checkpoint. Given here,
                # this is ignored by the Spark providers that are too old to know it.
                "durable": False,
                "retries": self.retries,
                "retry_delay": timedelta(seconds=self.retry_seconds),
            },
        }


def data_interval() -> tuple[datetime, datetime]:
    """The start and the end of the running task's interval, in UTC."""
    context = get_current_context()
    start, end = context.get("data_interval_start"), context.get("data_interval_end")
    if start is None or end is None or start >= end:
        raise AirflowFailException("This run has no data interval. Give it a logical date.")
    return (
        datetime.fromtimestamp(start.timestamp(), timezone.utc),
        datetime.fromtimestamp(end.timestamp(), timezone.utc),
    )


def flags(**values: str) -> list[str]:
    return [word for key, value in values.items() for word in (f"--{key}", value)]


def require_connection(name: str) -> None:
    """SparkSubmitOperator would only log a missing connection, and then submit to YARN."""
    try:
        BaseHook.get_connection(name)
    except AirflowNotFoundException:
        raise AirflowFailException(f"The Airflow connection '{name}' does not exist.") from None


class GemsOperator(SparkSubmitOperator):
    """Runs a command unless its outputs exist, and fails unless they exist afterwards.

    In cluster mode spark-submit may exit 0 although the driver failed, so only outputs count.
    """

    def __init__(
        self,
        *,
        config: Config,
        outputs: Sequence[str],
        run_files: type[RunFiles] = Runs,
        **kwargs: Any,
    ) -> None:
        super().__init__(
            application=config.jar,
            java_class="gems.cli.Main",
            conn_id=config.connection,
            conf=dict(config.spark_conf),
            name=f"gems-{kwargs['task_id']}",
            **kwargs,
        )
        self.config = config
        self.outputs = outputs
        self.run_files = run_files

    def execute(self, context: Context) -> None:
        runs = self.run_files(*self.config.roots())
        run = context["ti"].xcom_pull(task_ids="plan", key="run")
        if not self.application_args:
            raise AirflowSkipException("There is no earlier model.")
        if all(runs.has(run, name) for name in self.outputs):
            self.log.info("An earlier attempt finished this step.")
            return
        require_connection(self.config.connection)
        super().execute(context)
        for name in self.outputs:
            if not runs.has(run, name):
                lack = "has no commit marker" if name == "model" else "was not written"
                raise RuntimeError(
                    f"spark-submit succeeded, but {runs.spark_path(run, name)} {lack}. "
                    "See the driver's log."
                )


def commands(config: Config, run: str, start: str, end: str) -> dict[str, list[str]]:
    """The words of each Spark step of a run."""
    runs = config.runs()
    baseline = runs.plan(run)

    def own(name: str) -> str:
        return runs.spark_path(run, name)

    def evaluate(of: str, output: str) -> list[str]:
        model = runs.spark_path(of, "model")
        files = flags(model=model, signals=own("test.csv"), output=own(output))
        return ["evaluate", "--json", "--common-nodes", "--sparsity", str(config.sparsity), *files]

    events = [*flags(events=config.events, output=own("data")), "--from", start, "--to", end]
    data = flags(signals=own("train.csv"), nodes=own("data/nodes.csv"))
    results = flags(model=own("model"), checkpoint=own("checkpoint"))
    warm = ["--init-model", runs.spark_path(baseline, "model")] if baseline else []
    return {
        "prepare": ["prepare", *config.prepare, *events],
        "train": [
            "train",
            "--sparsity",
            str(config.sparsity),
            *config.train,
            *data,
            *results,
            *warm,
        ],
        "candidate": evaluate(run, "candidate.json"),
        "baseline": evaluate(baseline, "baseline.json") if baseline else [],
    }


def training_dag(config: Config) -> DAG:
    @task(multiple_outputs=True)
    def plan() -> dict[str, Any]:
        require_connection(config.connection)
        start, end = data_interval()
        run = run_name(start, end)
        # Without the Z, prepare would read these on the clock of its --time-zone.
        times = (f"{time:%Y-%m-%dT%H:%M:%S}Z" for time in (start, end))
        return {"run": run, **commands(config, run, *times)}

    @task
    def split(run: str) -> None:
        config.runs().split(run, config.test_share)

    @task(trigger_rule="none_failed")
    def promote(run: str) -> dict[str, Any]:
        return config.runs().decide(run)

    with DAG(
        "gems_training", doc_md=__doc__, max_active_runs=1, **config.dag_arguments(config.schedule)
    ) as dag:
        planned: Any = plan()

        def spark(task_id: str, words: str, *outputs: str) -> GemsOperator:
            return GemsOperator(
                task_id=task_id, config=config, outputs=outputs, application_args=planned[words]
            )

        evaluations = [
            spark("evaluate_candidate", "candidate", "candidate.json"),
            spark("evaluate_baseline", "baseline", "baseline.json"),
        ]
        (
            spark("prepare", "prepare", "data/signals.csv", "data/nodes.csv")
            >> split(planned["run"])
            >> spark("train", "train", "model")
            >> evaluations
            >> promote(planned["run"])
        )
    return dag


def read_config() -> Config:
    file = Path(os.environ.get("GEMS_DAG_CONFIG") or Path(__file__).with_suffix(".json"))
    return Config(**json.loads(file.read_text()))


dag = training_dag(read_config())
