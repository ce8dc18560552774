"""What one `pip install` must give, on any Spark. No test names a jar."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pyspark
from pyspark.ml.linalg import Vectors
from pyspark.sql import SparkSession

import gems
from gems.ml import Gems


def test_the_package_has_the_jar_for_its_spark():
    jar = Path(gems.jar())
    assert jar.is_relative_to(sys.prefix)
    assert jar.name == ("gems-spark-3.5.jar" if pyspark.__version__ < "4" else "gems.jar")
    assert "gems/cli/Main.class" in zipfile.ZipFile(jar).namelist()


def test_the_command_fills_a_file(tmp_path):
    rows = [f"{i},{2 * i},{'' if i == 9 else 3 * i},{i % 2}" for i in range(20)]
    (tmp_path / "gappy.csv").write_text("\n".join(["a,b,c,d", *rows]))
    words = [
        "inpaint",
        "--signals",
        "gappy.csv",
        "--label-column",
        "none",
        "--output",
        "filled.csv",
    ]
    subprocess.run([Path(sys.prefix, "bin/gems"), *words], cwd=tmp_path, check=True)
    filled = (tmp_path / "filled.csv").read_text().splitlines()[10].split(",")
    assert abs(float(filled[-2]) - 27) < 3


def test_a_stage_brings_the_jar_to_a_session_that_is_running(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    with builder.config("spark.driver.host", "127.0.0.1").getOrCreate() as spark:
        rows = [(Vectors.dense([i * node % 7 for node in range(8)]),) for i in range(40)]
        signals = spark.createDataFrame(rows, ["features"])
        model = Gems(sparsity=2, iterations=1, calibrate=False, scoreCol="").fit(signals)
        assert model.transform(signals).first().codes.numNonzeros() == 2
