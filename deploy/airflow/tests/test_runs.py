"""The promotion rule, on folders as the Spark steps leave them."""

import json

import pytest
from airflow.sdk import ObjectStoragePath

from gems_runs import AirflowFailException, Runs


@pytest.fixture
def runs(tmp_path):
    return Runs(ObjectStoragePath(str(tmp_path)), "hdfs:///gems/")


def put(runs, run, name, text):
    runs.file(run, name).parent.mkdir(parents=True, exist_ok=True)
    runs.file(run, name).write_text(text)


def finish(runs, run, new, old=None, baseline_nodes=2):
    runs.plan(run)
    put(runs, run, "model/save-1/model.json", '{"nodes": ["a", "b"]}')
    put(runs, run, "model/_COMMITTED.save-1.sum", "")
    for name, rmse, nodes in (("candidate", new, 2), ("baseline", old, baseline_nodes)):
        errors = {"signals": 9, "nodes": nodes, "errors": [{"sparsity": 7, "rmse": rmse}]}
        put(runs, run, f"{name}.json", json.dumps(errors))


def current(tmp_path):
    return json.loads((tmp_path / "current.json").read_text())["model"]


@pytest.mark.parametrize(
    ("error", "winner"), [(0.9, "2"), (1, "2"), (1.01, "1"), (float("nan"), "1")]
)
def test_promotes_only_a_model_that_is_no_worse(runs, tmp_path, error, winner):
    finish(runs, "1", 5)
    runs.decide("1")
    finish(runs, "2", error, 1)
    assert runs.decide("2")["promoted"] == (winner == "2")
    assert current(tmp_path) == f"hdfs:///gems/runs/{winner}/model"
    assert runs.plan("3") == winner


def test_a_backfill_neither_sees_nor_replaces_a_later_model(runs, tmp_path):
    for run in "132":
        finish(runs, run, 1, 2)
        assert runs.decide(run)["promoted"]
    assert runs.plan("2") == "1"
    assert current(tmp_path) == "hdfs:///gems/runs/3/model"


def test_a_run_does_not_replace_a_model_that_it_was_not_compared_with(runs, tmp_path):
    finish(runs, "2", 1)
    finish(runs, "1", 1)
    runs.decide("1")
    assert not runs.decide("2")["promoted"]
    assert current(tmp_path) == "hdfs:///gems/runs/1/model"


def test_a_retry_completes_a_promotion_that_was_cut_short(runs, tmp_path):
    finish(runs, "1", 1)
    metrics = runs.decide("1")
    (tmp_path / "promoted/1").unlink()
    (tmp_path / "current.json").unlink()
    assert runs.decide("1") == metrics
    assert current(tmp_path) == "hdfs:///gems/runs/1/model"


def test_refuses_errors_on_different_cells_and_models_without_a_marker(runs):
    finish(runs, "1", 1)
    runs.decide("1")
    finish(runs, "2", 1, 2, baseline_nodes=1)
    with pytest.raises(AirflowFailException, match="cannot be compared"):
        runs.decide("2")
    runs.file("1", "model/_COMMITTED.save-1.sum").unlink()
    for step, run in ((runs.decide, "1"), (runs.plan, "3")):
        with pytest.raises(AirflowFailException, match="runs/1/model has no commit marker"):
            step(run)


def test_tests_on_the_last_signals_and_the_nodes_that_both_models_have(runs):
    finish(runs, "1", 1)
    runs.decide("1")
    put(runs, "2", "data/signals.csv", "time,c,b\nt1,1,2\nt2,3,4\nt3,5,6\n")
    runs.split("2", 0.3)
    assert runs.file("2", "train.csv").read_text().split() == ["time,c,b", "t1,1,2", "t2,3,4"]
    assert runs.file("2", "test.csv").read_text().split() == ["time,b", "t3,6"]


@pytest.mark.parametrize(
    ("text", "cause"), [("time,a\nt,1\n", "too few"), ("time,z\nt,1\nu,2\n", "no node")]
)
def test_refuses_data_that_cannot_be_split(runs, text, cause):
    finish(runs, "1", 1)
    runs.decide("1")
    put(runs, "2", "data/signals.csv", text)
    with pytest.raises(AirflowFailException, match=cause):
        runs.split("2", 0.2)
    assert not runs.has("2", "train.csv")
