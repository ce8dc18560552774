"""Finds what was installed: the launcher and the jars in this package, and a Spark."""

from __future__ import annotations

import importlib.util
import os
import shutil
from pathlib import Path
from typing import Any

_HOME = Path(__file__).resolve().parent / "home"


def _spark_jars() -> Path:
    """Those of the Spark that PySpark would start."""
    package = importlib.util.find_spec("pyspark")
    homes = [
        os.environ.get("SPARK_HOME"),
        *((package.submodule_search_locations or []) if package else []),
    ]
    for home in homes:
        if home and any(Path(home, "jars").glob("spark-core_*.jar")):
            return Path(home, "jars").resolve()
    raise RuntimeError("Spark was not found. Run 'pip install pyspark', or set SPARK_HOME.")


def _jar_for(scala: str) -> Path:
    file = _HOME / ("gems-spark-3.5.jar" if scala.startswith("2.12") else "gems.jar")
    if not file.is_file():
        raise RuntimeError(
            f"This package was installed without {file.name}. Install it again from a whole "
            "checkout, with Maven and a JDK on the PATH, and with pip's --no-cache-dir."
        )
    return file


def jar() -> str:
    """The path of the jar for this environment's Spark, as `spark-submit` takes it."""
    core = next(_spark_jars().glob("spark-core_*.jar"))
    return str(_jar_for(core.name.removeprefix("spark-core_")))


def launcher() -> tuple[list[str], dict[str, str]]:
    """The words that start the launcher, and its environment."""
    jar()
    bash = shutil.which("bash")
    if bash is None:
        raise RuntimeError("The launcher needs bash. On Windows, use WSL.")
    return [bash, str(_HOME / "gems")], {**os.environ, "GEMS_SPARK_JARS": str(_spark_jars())}


def add_jar() -> bool:
    """Gives the jar to the running SparkContext and its executors. False if that cannot be done."""
    from pyspark import SparkContext

    context: Any = SparkContext._active_spark_context
    if context is None:
        return False
    jvm = context._jvm
    loader = jvm.Thread.currentThread().getContextClassLoader()
    if not loader.getClass().getName().endswith("URLClassLoader") or not _HOME.is_dir():
        return False
    file = _jar_for(jvm.scala.util.Properties.versionNumberString())
    loader.addURL(jvm.java.net.URL(file.as_uri()))
    context._jsc.addJar(file.as_uri())
    return True
