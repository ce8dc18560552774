"""PySpark stages for GEMS. The work is done by the jar, which must be on Spark's class path.

PySpark finds the Python class of a saved stage by the name of its Java class, so this module and
its classes must keep the names of the Java package `gems.ml`.
"""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from pyspark.ml.evaluation import JavaEvaluator
from pyspark.ml.linalg import Vector
from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaParams
from pyspark.sql import DataFrame
from pyspark.sql.utils import is_remote

from gems._install import add_jar

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = [
    "Gems",
    "GemsDenoiser",
    "GemsDenoiserModel",
    "GemsEvaluator",
    "GemsInpainter",
    "GemsInpainterModel",
    "GemsModel",
    "GemsTrainingSummary",
]

_S = TypeVar("_S", bound="_Stage")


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


def _refuseConnect() -> None:
    if is_remote():
        raise RuntimeError(
            "GEMS's stages need a classic session, and this one is of Spark Connect. Either:\n"
            "- start Spark without remote() or SPARK_REMOTE, and with spark.api.mode=classic;\n"
            "- save the rows as a table, and submit the jar to the cluster: spark-submit gems.jar "
            "inpaint --model MODEL --signals table:IN --output table:OUT; or\n"
            "- where the rows fit this machine, give toPandas() to gems.inpaint or gems.denoise."
        )


def _requireJar() -> None:
    """Explains what Py4J would report as "'JavaPackage' object is not callable"."""
    _refuseConnect()
    from pyspark import SparkContext  # Connect's own client has none.

    jvm = SparkContext._jvm
    if jvm is None:
        raise RuntimeError("GEMS needs a running SparkSession.")
    if type(jvm.gems.ml.Gems).__name__ != "JavaClass" and not add_jar():
        raise RuntimeError(
            "The GEMS jar is not on Spark's class path. Give it with --jars or spark.jars before "
            "Spark starts: gems.jar for Spark 4, gems-spark-3.5.jar for Spark 3.5."
        )


class _Stage(JavaParams, JavaMLWritable):
    """A stage whose Params, with their defaults and help, are read from its Java object."""

    _javaName: str

    @classmethod
    def read(cls) -> JavaMLReader[Any]:
        """Reads a saved stage. A model may also be another stage's, or that of `gems train`."""
        _requireJar()
        return JavaMLReader(cls)  # type: ignore[arg-type]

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

    def _synced(self) -> Any:
        """The Java object, with this one's Params."""
        self._transfer_params_to_java()
        return self._java_obj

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


class _Learner(_Stage):
    """What the estimators share. It comes before `JavaEstimator` among their bases."""

    _modelType: type[_Stage]

    def _create_model(self, java_model: Any) -> Any:
        return _wrap(self._modelType, java_model)

    def _fit(self, dataset: DataFrame) -> Any:
        """The Java model already has those of this stage's Params that apply to it."""
        assert isinstance(self, JavaEstimator)
        return self._create_model(self._fit_java(dataset))


def _wrap(kind: type[_S], javaModel: Any) -> _S:
    """A Java model, which already has the Params that apply to it, as a Python one."""
    model = kind(javaModel)
    model._transfer_params_from_java()
    return model


@dataclass(frozen=True)
class GemsTrainingSummary:
    """How the learning went. Errors are RMSE in the signals' units, and NaN where not measured."""

    totalIterations: int
    objectiveHistory: list[float]
    """For each iteration, the error on the signals that it learned from."""
    heldOutHistory: list[float]
    heldOutError: float
    """The error to expect on new signals."""
    spread: float
    """The error of each node's mean alone."""
    numInstances: int
    numHeldOut: int
    numMissingCells: int


class GemsModel(_Stage, JavaModel, JavaMLReadable["GemsModel"]):
    """A learned dictionary. `transform` adds codes, reconstructions and scores to a DataFrame."""

    featuresCol: Param[str]
    codesCol: Param[str]
    reconstructionCol: Param[str]
    scoreCol: Param[str]
    nodeIds: Param[list[str]]
    sparsity: Param[int]
    maxError: Param[float]
    timeCol: Param[str]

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

    @property
    def hasSummary(self) -> bool:
        """True: unlike MLlib's models, this one keeps its summary when it is saved."""
        return bool(self._call_java("hasSummary"))

    @property
    def summary(self) -> GemsTrainingSummary:
        """How the learning went."""
        assert self._java_obj is not None
        found = self._java_obj.summary()
        return GemsTrainingSummary(
            found.totalIterations(),
            list(found.objectiveHistory()),
            list(found.heldOutHistory()),
            found.heldOutError(),
            found.spread(),
            found.numInstances(),
            found.numHeldOut(),
            found.numMissingCells(),
        )

    def inpainter(self, **params: Any) -> GemsInpainterModel:
        """A stage that fills gaps with this model, with its input and its estimator's times."""
        return _wrap(GemsInpainterModel, self._synced().inpainter()).setParams(**params)

    def denoiser(self, **params: Any) -> GemsDenoiserModel:
        """A stage that removes noise with this model, with its input and its estimator's times."""
        return _wrap(GemsDenoiserModel, self._synced().denoiser()).setParams(**params)


class Gems(_Learner, JavaEstimator[GemsModel], JavaMLReadable["Gems"]):
    """Learns a dictionary from a column of vectors, each a signal on the nodes of a graph.

    The graph comes from `edges`, rows of (source, target[, weight]) by position in the vectors,
    from `coordinates`, a row for each node, or else from the signals. Every setting of
    `gems train` is a keyword, in camel case; `explainParams()` lists them.
    """

    _javaName = "Gems"
    _modelType = GemsModel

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


class _RepairStage(_Stage):
    featuresCol: Param[str]
    nodeIds: Param[list[str]]
    timeCol: Param[str]
    outputCol: Param[str]
    errorsCol: Param[str]
    bounds: Param[str]


class _RepairModel(_RepairStage, JavaModel):
    def dictionary(self) -> GemsModel:
        """The same model as a stage that codes and scores, with its atoms and its summary."""
        return _wrap(GemsModel, self._synced().dictionary())


class GemsInpainterModel(_RepairModel, JavaMLReadable["GemsInpainterModel"]):
    """Fills each missing cell, as `gems inpaint` does, and leaves the others as they are."""


class GemsDenoiserModel(_RepairModel, JavaMLReadable["GemsDenoiserModel"]):
    """Removes noise and fills missing cells, as `gems denoise` does."""

    noiseSigma: Param[float]


class GemsInpainter(
    _RepairStage, _Learner, JavaEstimator[GemsInpainterModel], JavaMLReadable["GemsInpainter"]
):
    """Learns to fill missing cells, from signals that may have gaps themselves.

    Every keyword of learning that `Gems` takes, such as `edges`, is one here too.
    """

    _javaName = "GemsInpainter"
    _modelType = GemsInpainterModel

    def __init__(
        self,
        *,
        featuresCol: str | None = None,
        timeCol: str | None = None,
        outputCol: str | None = None,
        errorsCol: str | None = None,
        bounds: str | None = None,
        **others: Any,
    ) -> None:
        super().__init__()
        self._start(
            featuresCol=featuresCol,
            timeCol=timeCol,
            outputCol=outputCol,
            errorsCol=errorsCol,
            bounds=bounds,
            **others,
        )


class GemsDenoiser(
    _RepairStage, _Learner, JavaEstimator[GemsDenoiserModel], JavaMLReadable["GemsDenoiser"]
):
    """Learns to remove noise, from signals that may be the noisy ones themselves.

    Every keyword of learning that `Gems` takes, such as `edges`, is one here too.
    """

    _javaName = "GemsDenoiser"
    _modelType = GemsDenoiserModel

    def __init__(
        self,
        *,
        featuresCol: str | None = None,
        timeCol: str | None = None,
        outputCol: str | None = None,
        errorsCol: str | None = None,
        bounds: str | None = None,
        noiseSigma: float | None = None,
        **others: Any,
    ) -> None:
        super().__init__()
        self._start(
            featuresCol=featuresCol,
            timeCol=timeCol,
            outputCol=outputCol,
            errorsCol=errorsCol,
            bounds=bounds,
            noiseSigma=noiseSigma,
            **others,
        )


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
