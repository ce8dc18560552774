"""The tests run against the installed package, with the jar that GEMS_JAR names."""

import os

import numpy as np
import pytest
from pyspark.sql import SparkSession


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """Uses Kryo, as many clusters do; the JUnit tests cover Spark's default serialiser."""
    session = (
        SparkSession.builder.master("local[2]")
        .config("spark.jars", os.environ["GEMS_JAR"])
        .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.sql.warehouse.dir", str(tmp_path_factory.mktemp("warehouse")))
        .getOrCreate()
    )
    yield session
    session.stop()


@pytest.fixture(scope="session")
def readings(spark):
    """Twelve sensors along a road, a column each, that see sums of a few waves."""
    random = np.random.default_rng(1)
    waves = np.cos(np.outer(np.arange(6), np.arange(12)) / 4)
    signals = 20 + random.normal(size=(80, 6)) @ waves + 0.05 * random.normal(size=(80, 12))
    return spark.createDataFrame(signals.tolist(), [f"s{i}" for i in range(12)]).cache()
