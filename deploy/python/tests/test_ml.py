import os
import re
import runpy
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.ml import Pipeline, PipelineModel, Transformer
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder
from pyspark.ml.util import DefaultParamsReadable, DefaultParamsWritable

from gems.ml import Gems, GemsDenoiserModel, GemsEvaluator, GemsInpainter, GemsModel

ROAD = [(i, i + 1) for i in range(11)]
SMALL = {"atoms": 10, "sparsity": 3, "atomSparsity": 6, "iterations": 1, "holdout": 0}


class Alarm(Transformer, DefaultParamsReadable, DefaultParamsWritable):
    """A stage that exists only in Python."""

    def _transform(self, dataset):
        return dataset.withColumn("alarm", dataset["score"] > 1)


@pytest.fixture(scope="module")
def assembler(readings):
    return VectorAssembler(inputCols=readings.columns, outputCol="features")


@pytest.fixture(scope="module")
def signals(assembler, readings):
    return assembler.transform(readings).select("features")


@pytest.fixture(scope="module")
def model(signals):
    return Gems(edges=ROAD, **SMALL).fit(signals)


def test_codes_are_least_squares_fits_of_the_atoms(model, signals):
    assert model.nodes == [f"s{i}" for i in range(12)]
    assert model.settings["atomSparsity"] == "6"
    atoms = np.array([model.atom(j).toArray() for j in range(model.numAtoms)]).T
    mean = model.mean.toArray()
    result = model.transform(signals)
    errors = []
    for row in result.collect():
        chosen = atoms[:, row.codes.indices]
        best = np.linalg.lstsq(chosen, row.features.toArray() - mean, rcond=None)[0]
        assert len(best) == 3
        np.testing.assert_allclose(row.reconstruction.toArray(), mean + chosen @ best, atol=1e-3)
        errors.append(row.features.toArray() - row.reconstruction.toArray())
    assert GemsEvaluator().evaluate(result) == pytest.approx(np.sqrt(np.mean(np.square(errors))))
    assert model.transform(signals, {model.sparsity: 1}).first().codes.numNonzeros() == 1


def test_atoms_are_local_unless_turned_off(model, signals):
    assert model.settings["local"] == "true"
    assert any(0 in model.atom(j).toArray() for j in range(model.numAtoms))
    assert Gems(edges=ROAD, local=False, **SMALL).fit(signals).settings["local"] == "false"


def test_params_come_from_the_jar_and_are_checked_at_once(spark):
    gems = Gems(alpha=1, seed=2**40, atoms=np.int64(5), coordinates=np.eye(2))
    assert gems.getOrDefault("pursuit") == "ormp"
    assert "relearnGraphEvery" in gems.explainParams()
    assert gems.copy().getOrDefault("seed") == 2**40
    with pytest.raises(IllegalArgumentException, match="atomSparsity must be at least 1"):
        gems.setParams(atomSparsity=0)
    with pytest.raises(TypeError, match="no Param 'atomz'"):
        Gems(atomz=3)


def test_a_pipeline_with_a_python_stage_saves_and_loads(assembler, readings, model, tmp_path):
    gems = Gems(edges=ROAD, nodeIds=readings.columns, codesCol="x", **SMALL)
    Pipeline(stages=[assembler, gems, Alarm()]).save(str(tmp_path / "pipeline"))
    fitted = Pipeline.load(str(tmp_path / "pipeline")).fit(readings)
    fitted.save(str(tmp_path / "fitted"))
    loaded = PipelineModel.load(str(tmp_path / "fitted"))
    assert isinstance(loaded.stages[1], GemsModel)
    assert loaded.stages[1].atom(0) == model.atom(0)
    rows = loaded.transform(readings).select("x", "score", "alarm").collect()
    assert rows == fitted.transform(readings).select("x", "score", "alarm").collect()


def test_cross_validation_picks_the_richer_model(signals, tmp_path):
    gems = Gems(**SMALL)
    grid = ParamGridBuilder().addGrid(gems.atoms, [3, 10]).build()
    search = CrossValidator(
        estimator=gems, estimatorParamMaps=grid, evaluator=GemsEvaluator(), numFolds=2, seed=1
    )
    search.fit(signals).save(str(tmp_path / "tuned"))
    tuned = CrossValidatorModel.load(str(tmp_path / "tuned"))
    assert tuned.avgMetrics[1] < tuned.avgMetrics[0]
    assert tuned.bestModel.numAtoms == 10


def test_a_saved_model_transforms_a_stream(spark, model, signals, tmp_path):
    model.save(str(tmp_path / "model"))
    signals.coalesce(1).write.parquet(str(tmp_path / "in"))
    stream = spark.readStream.schema(signals.schema).parquet(str(tmp_path / "in"))
    query = GemsModel.load(str(tmp_path / "model")).transform(stream).writeStream
    query = query.format("memory").queryName("scored").trigger(availableNow=True)
    query.option("checkpointLocation", str(tmp_path / "offsets")).start().awaitTermination()
    assert spark.table("scored").collect() == model.transform(signals).collect()


def test_a_fit_leaves_a_summary(model):
    summary = model.summary
    assert model.hasSummary
    assert (summary.totalIterations, summary.numInstances, summary.numHeldOut) == (1, 80, 0)
    assert 0 < summary.objectiveHistory[0] < summary.spread
    assert np.isnan(summary.heldOutError)


def test_a_transformed_frame_answers_to_the_columns_of_its_input(model, assembler, readings):
    result = model.transform(assembler.transform(readings))
    assert result.where(readings["s0"] > 20).count() == readings.where("s0 > 20").count() > 0


def test_a_query_reaches_the_scan_through_the_stage(spark, model, signals, tmp_path):
    path = str(tmp_path / "in")
    signals.selectExpr("*", "int(rand(1) > 0.5) as high").write.partitionBy("high").parquet(path)
    scored = model.transform(spark.read.parquet(path))
    every = scored.select("high", "score").collect()
    middle = sorted(row.score for row in every if row.high)[10]
    query = scored.where((scored.score <= middle) & (scored.high == 1))
    query = query.select("_metadata.file_path", "codes").repartition(2)
    assert [("/high=1/" in row.file_path) for row in query.collect()] == [True] * 11
    plan = query._jdf.queryExecution().executedPlan().toString()
    assert "ReadAhead" in plan
    assert re.search(r"PartitionFilters: \[[^]]*high", plan)
    assert query.union(query).cache().count() == 22
    assert "ReadAhead" in query._jdf.queryExecution().explainString(
        spark._jvm.org.apache.spark.sql.execution.ExplainMode.fromString("formatted")
    )


def test_an_empty_hour_is_filled_and_denoised_from_those_around_it(spark, tmp_path):
    random = np.random.default_rng(2)
    hours = random.permutation(120).tolist()
    truth = [20 + 5 * np.sin(np.pi * (hour + np.arange(4)) / 12) for hour in hours]
    rows = [
        (
            datetime(2024, 1, 1) + timedelta(hours=hour),
            [hour],
            *([None] * 4 if hour == 54 else (row + 0.1 * random.normal(size=4)).tolist()),
        )
        for hour, row in zip(hours, truth, strict=True)
    ]
    frame = spark.createDataFrame(
        rows, "time timestamp, hour array<int>, a double, b double, c double, d double"
    )
    gaps = VectorAssembler(inputCols=list("abcd"), outputCol="features", handleInvalid="keep")
    filler = GemsInpainter(timeCol="time", errorsCol="error", edges=ROAD[:3], iterations=1)
    Pipeline(stages=[gaps, filler]).fit(frame).save(str(tmp_path / "fitted"))
    fitted = PipelineModel.load(str(tmp_path / "fitted"))

    filled = fitted.transform(frame).collect()
    assert [tuple(row)[:6] for row in filled] == rows
    empty = hours.index(54)
    np.testing.assert_allclose(filled[empty].filled, truth[empty], atol=0.5)
    assert [row.error.numNonzeros() for row in filled] == [4 * (hour == 54) for hour in hours]

    denoiser = fitted.stages[1].dictionary().denoiser(timeCol="time", noiseSigma=0.1, bounds=",24")
    denoiser.save(str(tmp_path / "denoiser"))
    clean = GemsDenoiserModel.load(str(tmp_path / "denoiser")).transform(gaps.transform(frame))
    found = [row.denoised.toArray() for row in clean.collect()]
    assert np.sqrt(np.mean(np.square(found - np.minimum(truth, 24)))) < 0.08


def test_a_missing_jar_is_named():
    program = (
        "from pyspark import SparkContext; from gems.ml import Gems;"
        "SparkContext._ensure_initialized(); Gems()"
    )
    environment = {key: value for key, value in os.environ.items() if "PYSPARK" not in key}
    run = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, env=environment, check=False
    )
    assert b"The GEMS jar is not on Spark's class path" in run.stderr


def test_the_examples_in_the_manual_run(readings, tmp_path):
    page = (Path(__file__).parents[3] / "docs/guide/spark-ml.md").read_text()
    blocks = [block.split("```")[0] for block in page.split("```python\n")[1:]]
    (tmp_path / "example.py").write_text("".join(blocks))
    gappy = readings.coalesce(1).selectExpr(
        "timestamp_seconds(3600 * monotonically_increasing_id()) as time",
        "if(pmod(hash(s1), 8) = 0, null, s0) as s0",
        *readings.columns[1:],
    )
    names = runpy.run_path(str(tmp_path / "example.py"), {"readings": readings, "gappy": gappy})
    assert names["scored"].first().codes.numNonzeros() == 3
    assert gappy.where("s0 is null").count() > 0
    filled = [row.filled[0] for row in names["filled"].collect()]
    np.testing.assert_allclose(filled, [row.s0 for row in readings.collect()], atol=1)
