"""Puts the launcher and the jars into the package, as gems/home. The rest is in pyproject.toml.

In a checkout, Maven builds a jar for Spark 4 and one for Spark 3.5. A release archive has the first
ready, and a source distribution has both. With none of these, or without Maven, the package holds
the Python code alone, and says so when it is asked for a jar.
"""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# The launcher's own class folder serves the first, so that neither compiles what the other has.
BUILDS = {"gems.jar": "-Dgems.target=target/launcher", "gems-spark-3.5.jar": "-Pspark-3.5"}
BESIDE = ["gems", "conf/jvm.options", "conf/log4j2.properties"]
SAMPLE = ["datasets/sample/signals.csv", "datasets/sample/nodes.csv"]


def jars() -> list[Path]:
    maven = shutil.which("mvn")
    if not (ROOT / "conf/jvm.options").is_file():
        return []
    if not (ROOT / "pom.xml").is_file() or maven is None:
        return list(ROOT.glob("gems*.jar"))
    quick = ["--batch-mode", "--quiet", "-Dquick", "-DskipTests", "-Dmaven.test.skip"]
    environment = {"MAVEN_OPTS": "-XX:TieredStopAtLevel=1", **os.environ}
    for choice in BUILDS.values():
        words = [maven, *quick, choice, "--projects", "spark-job", "--also-make", "package"]
        if subprocess.run(words, cwd=ROOT, env=environment, check=False).returncode != 0:
            raise SystemExit("Maven could not build GEMS. It needs a JDK, 17 to 25.")
    return [ROOT / "spark-job/target" / name for name in BUILDS]


def bundle(folder: Path) -> None:
    built = jars()
    if not built:
        return
    home = folder / "gems/home"
    files = {name: ROOT / name for name in BESIDE + SAMPLE} | {jar.name: jar for jar in built}
    for name, source in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, home / name)


class BuildWithJars(build_py):  # type: ignore[misc]
    def run(self) -> None:
        shutil.rmtree(Path(self.build_lib, "gems"), ignore_errors=True)
        super().run()
        bundle(HERE if self.editable_mode else Path(self.build_lib))


class SourceWithJars(sdist):  # type: ignore[misc]
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        bundle(Path(base_dir))


setup(cmdclass={"build_py": BuildWithJars, "sdist": SourceWithJars})
