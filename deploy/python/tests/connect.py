"""Runs in a process of its own, since a session of Spark Connect changes all of PySpark."""

import pytest
from pyspark.sql import SparkSession

from gems.ml import Gems, GemsEvaluator, GemsInpainter, GemsInpainterModel, GemsModel


def test_spark_connect_is_refused_with_the_ways_out(tmp_path, monkeypatch):
    monkeypatch.setenv("SPARK_TESTING", "1")  # The server then takes any free port.
    session = (
        SparkSession.builder.remote("local[1]")
        .config("spark.connect.grpc.binding.address", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .getOrCreate()
    )
    try:
        assert "connect" in type(session).__module__
        for call in (
            Gems,
            GemsEvaluator,
            GemsInpainter,
            lambda: Gems.load(str(tmp_path)),
            lambda: GemsModel.load(str(tmp_path)),
            lambda: GemsInpainterModel.load(str(tmp_path)),
        ):
            with pytest.raises(RuntimeError, match=r"(?s)spark.api.mode=classic.*--signals table:"):
                call()
    finally:
        session.stop()
