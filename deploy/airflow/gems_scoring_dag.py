"""Scheduled filling and scoring: prepare an interval's events with the history before them, fill and
score them with a model that gems_training promoted, and publish the rows of the interval.

Copy this file and gems_scoring.py beside the files of the training DAG. Its settings are under
"scoring" in gems_dag.json.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from airflow.sdk import DAG, task

# Airflow 3.0 does not always put the DAG folder on the path.
sys.path.append(str(Path(__file__).parent))

from gems_dag import (
    AirflowSkipException,
    Config,
    GemsOperator,
    data_interval,
    flags,
    read_config,
    require_connection,
)
from gems_runs import run_name
from gems_scoring import ScoringRuns, Window


@dataclass(frozen=True)
class ScoringConfig:
    """The keys under "scoring" in gems_dag.json. docs/reference/airflow.md describes them."""

    schedule: str
    history_steps: int = 512
    model_delay_hours: float = 6
    empty_is_gap: bool = True
    inpaint: list[str] = field(default_factory=list)
    score: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.history_steps < 1 or self.model_delay_hours < 0:
            raise ValueError("history_steps must be at least 1, and model_delay_hours at least 0.")


def commands(
    config: Config, scoring: ScoringConfig, run: str, model: str, window: Window
) -> dict[str, list[str]]:
    """The words of each Spark step of a run."""

    def own(**names: str) -> list[str]:
        files = ScoringRuns(*config.roots())
        return flags(**{flag: files.spark_path(run, f"work/{it}") for flag, it in names.items()})

    period = ["--from", window.first.isoformat(), "--to", window.end.isoformat()]
    events = [*flags(events=config.events), *period, *own(nodes="nodes.csv", output="data")]
    inputs = [*flags(model=model), *own(signals="signals.csv")]
    fills = own(output="filled.csv", errors="errors.csv")
    scores = own(output="scores.csv", alarms="alarms.csv")
    return {
        "prepare": ["prepare", *config.prepare, *events],
        "inpaint": ["inpaint", *scoring.inpaint, *inputs, *fills],
        "score": ["score", *scoring.score, *inputs, *scores],
    }


def scoring_dag(config: Config) -> DAG:
    scoring = ScoringConfig(**{"schedule": config.schedule, **config.scoring})

    @task(multiple_outputs=True)
    def plan() -> dict[str, Any]:
        require_connection(config.connection)
        start, end = data_interval()
        run, files, training = run_name(start, end), ScoringRuns(*config.roots()), config.runs()
        if files.is_published(run):
            raise AirflowSkipException("The results of this interval are out already.")
        window = Window.of(start, end, scoring.history_steps, config.prepare)
        if window.end <= window.start:
            raise AirflowSkipException("Clocks go back, so a later run has these steps.")
        trained_by = start - timedelta(hours=scoring.model_delay_hours)
        chosen = files.plan(run, training, trained_by)
        if chosen is None:
            raise AirflowSkipException(f"No promoted model's data had ended by {trained_by}.")
        words = commands(config, scoring, run, training.spark_path(chosen, "model"), window)
        return {"run": run, "start": window.start.isoformat(), **words}

    @task
    def mark_gaps(run: str, start: str) -> None:
        files = ScoringRuns(*config.roots())
        files.mark_gaps(run, datetime.fromisoformat(start), scoring.empty_is_gap)

    @task
    def publish(run: str, start: str) -> None:
        ScoringRuns(*config.roots()).publish(run, datetime.fromisoformat(start))

    with DAG("gems_scoring", doc_md=__doc__, **config.dag_arguments(scoring.schedule)) as dag:
        planned: Any = plan()

        def spark(command: str, *outputs: str) -> GemsOperator:
            return GemsOperator(
                task_id=command,
                config=config,
                run_files=ScoringRuns,
                outputs=[f"work/{name}" for name in outputs],
                application_args=planned[command],
            )

        (
            spark("prepare", "data/signals.csv", "data/nodes.csv")
            >> mark_gaps(planned["run"], planned["start"])
            >> [
                spark("inpaint", "filled.csv", "errors.csv"),
                spark("score", "scores.csv", "alarms.csv"),
            ]
            >> publish(planned["run"], planned["start"])
        )
    return dag


dag = scoring_dag(read_config())
