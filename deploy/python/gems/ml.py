"""PySpark stages for GEMS. The work is done by the jar, which must be on Spark's class path.

PySpark finds the Python class of a saved stage by the name of its Java class, so this module and
its classes must keep the names of the Java package `gems.ml`.
"""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from pyspark import SparkContext
from pyspark.ml.evaluation import JavaEvaluator
from pyspark.ml.linalg import Vector
from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaParams
from pyspark.sql import DataFrame

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["Gems", "GemsEvaluator", "GemsModel"]


def _toRows(rows: Any) -> list[list[float]]:
    numbers = [[float(number) for number in row] for row in rows]
    for row in numbers:
        if not all(map(math.isfinite, row)):
            raise ValueError(f"Edges and coordinates must be finite, not {row}.")
    return numbers


_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "BooleanParam": TypeConverters.toBoolean,
    "DoubleArrayArrayParam": _toRows,
    "DoubleParam": TypeConverters.toFloat,
    "IntParam": TypeConverters.toInt,
    "LongParam": TypeConverters.toInt,
    "Param": TypeConverters.toString,
    "StringArrayParam": TypeConverters.toListString,
}


def _requireJar() -> None:
    """Explains what Py4J would report as "'JavaPackage' object is not callable"."""
    jvm = SparkContext._jvm
    if jvm is None:
        raise RuntimeError("GEMS needs a running SparkSession, and not one of Spark Connect.")
    if type(jvm.gems.ml.Gems).__name__ != "JavaClass":
        raise RuntimeError(
            "The GEMS jar is not on Spark's class path. Give it with --jars or spark.jars before "
            "Spark starts: gems.jar for Spark 4, gems-spark-3.5.jar for Spark 3.5."
        )


class _Stage(JavaParams, JavaMLWritable):
    """A stage whose Params, with their defaults and help, are read from its Java object."""

    _javaName: str

    def setParams(self, **values: Any) -> Self:
        """Sets Params by name, and checks them at once. None leaves a Param as it is."""
        for name, value in values.items():
            if not self.hasParam(name):
                raise TypeError(
                    f"{type(self).__name__} has no Param '{name}'. explainParams() lists them."
                )
            if value is not None:
                param = self.getParam(name)
                value = param.typeConverter(value)
                self._make_java_param_pair(param, value)
                self.set(param, value)
        return self

    def _start(self, **values: Any) -> None:
        _requireJar()
        self._java_obj = self._new_java_obj(f"gems.ml.{self._javaName}", self.uid)
        self._create_params_from_java()
        self._transfer_params_from_java()
        self.setParams(**values)

    def _create_params_from_java(self) -> None:
        """As PySpark's, but with type converters, so that 1 may stand for 1.0."""
        assert self._java_obj is not None
        for declared in self._java_obj.params():
            converter = _CONVERTERS[declared.getClass().getSimpleName()]
            setattr(self, declared.name(), Param(self, declared.name(), declared.doc(), converter))
        self._params = None

    def _make_java_param_pair(self, param: Param[Any], value: Any) -> Any:
        """Sends a list as one text. Py4J would make a call for each of its numbers."""
        if not isinstance(value, list):
            return super()._make_java_param_pair(param, value)
        assert self._java_obj is not None
        declared = self._java_obj.getParam(param.name)
        return declared.w(declared.jsonDecode(json.dumps(value)))

    def _transfer_params_from_java(self) -> None:
        """Reads values as JSON, since PySpark cannot unpickle an array of arrays."""
        stage = self._java_obj
        assert stage is not None
        for declared in stage.params():
            for found, keep in (
                (stage.getDefault(declared), self._setDefault),
                (stage.get(declared), self._set),
            ):
                if found.isDefined():
                    keep(**{declared.name(): json.loads(declared.jsonEncode(found.get()))})


class GemsModel(_Stage, JavaModel, JavaMLReadable["GemsModel"]):
    """A learned dictionary. `transform` adds codes, reconstructions and scores to a DataFrame."""

    featuresCol: Param[str]
    codesCol: Param[str]
    reconstructionCol: Param[str]
    scoreCol: Param[str]
    nodeIds: Param[list[str]]
    sparsity: Param[int]
    maxError: Param[float]

    @classmethod
    def read(cls) -> JavaMLReader[GemsModel]:
        """Reads a model that a stage saved, or that `gems train` wrote."""
        _requireJar()
        return super().read()

    @property
    def nodes(self) -> list[str]:
        """The node ids, in the order of `mean` and `atom`."""
        return list(self._call_java("nodes"))

    @property
    def numAtoms(self) -> int:
        """The size of the dictionary, and so of each code."""
        return int(self._call_java("numAtoms"))

    @property
    def mean(self) -> Vector:
        """What is subtracted from each signal before it is coded."""
        mean: Vector = self._call_java("mean")
        return mean

    @property
    def settings(self) -> dict[str, str]:
        """Every setting that the model was trained with, by the name of its Param."""
        return dict(self._call_java("settings"))

    def atom(self, index: int) -> Vector:
        """A column of the dictionary: a value for each node, of unit length."""
        atom: Vector = self._call_java("atom", index)
        return atom


class Gems(_Stage, JavaEstimator[GemsModel], JavaMLReadable["Gems"]):
    """Learns a dictionary from a column of vectors, each a signal on the nodes of a graph.

    The graph comes from `edges`, rows of (source, target[, weight]) by position in the vectors,
    from `coordinates`, a row for each node, or else from the signals. Every setting of
    `gems train` is a keyword, in camel case; `explainParams()` lists them.
    """

    _javaName = "Gems"

    featuresCol: Param[str]
    method: Param[str]
    atoms: Param[int]
    sparsity: Param[int]
    atomSparsity: Param[int]
    iterations: Param[int]
    seed: Param[int]
    alpha: Param[float]
    beta: Param[float]
    local: Param[bool]

    def __init__(
        self,
        *,
        featuresCol: str | None = None,
        nodeIds: Sequence[str] | None = None,
        edges: Iterable[Iterable[float]] | None = None,
        coordinates: Iterable[Iterable[float]] | None = None,
        method: str | None = None,
        atoms: int | None = None,
        sparsity: int | None = None,
        atomSparsity: int | None = None,
        iterations: int | None = None,
        seed: int | None = None,
        alpha: float | None = None,
        beta: float | None = None,
        local: bool | None = None,
        **others: str | float | bool | None,
    ) -> None:
        super().__init__()
        self._start(
            featuresCol=featuresCol,
            nodeIds=nodeIds,
            edges=edges,
            coordinates=coordinates,
            method=method,
            atoms=atoms,
            sparsity=sparsity,
            atomSparsity=atomSparsity,
            iterations=iterations,
            seed=seed,
            alpha=alpha,
            beta=beta,
            local=local,
            **others,
        )

    def _create_model(self, java_model: Any) -> GemsModel:
        model = GemsModel(java_model)
        model._transfer_params_from_java()
        return model

    def _fit(self, dataset: DataFrame) -> GemsModel:
        """The Java model already has those of this stage's Params that apply to it."""
        return self._create_model(self._fit_java(dataset))


class GemsEvaluator(_Stage, JavaEvaluator, JavaMLReadable["GemsEvaluator"]):
    """The error of the reconstructions, `rmse` or `relative`. Smaller is better."""

    _javaName = "GemsEvaluator"

    def __init__(
        self,
        *,
        featuresCol: str | None = None,
        reconstructionCol: str | None = None,
        metricName: str | None = None,
    ) -> None:
        super().__init__()
        self._start(
            featuresCol=featuresCol, reconstructionCol=reconstructionCol, metricName=metricName
        )
