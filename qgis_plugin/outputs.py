"""What an algorithm hands back: layers, files such as the map, and figures for models."""

import shutil
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
)

from . import compat, layers
from .declarations import Tool
from .job import Job
from .options import key_of

PACKAGE = "result.gpkg"
WEAKEST_STATUS_FIRST = ["infeasible", "feasible", "evaluated", "optimal"]


class Outputs:
    def __init__(self, tool: Tool) -> None:
        main, *further = tool.layers
        self._layers = {"OUTPUT": main, **{f"OUTPUT_{key_of(one.name)}": one for one in further}}
        self._files = {key_of(one.name): one for one in tool.parameters if one.kind == "output"}
        self._figures = tool.figures

    def define(self, algorithm: QgsProcessingAlgorithm) -> None:
        for key, layer in self._layers.items():
            is_main = key == "OUTPUT"
            sink = QgsProcessingParameterFeatureSink(
                key, layer.title, optional=not is_main, createByDefault=is_main
            )
            if layer.name == "runs":
                sink.setDataType(compat.ANY_TABLE)
            sink.setHelp(layer.help)
            algorithm.addParameter(sink)
        for key, parameter in self._files.items():
            filters = ";;".join(f"{end.upper()} files (*.{end})" for end in parameter.extensions)
            # The dialog tells the user to open the page whether or not one was asked for.
            is_page = "html" in parameter.extensions
            file = QgsProcessingParameterFileDestination(
                key, parameter.label, filters, optional=True, createByDefault=is_page
            )
            file.setHelp(parameter.help)
            algorithm.addParameter(file)
        for name in [*self._figures, "summary"]:
            is_text = name in ("status", "summary")
            kind = QgsProcessingOutputString if is_text else QgsProcessingOutputNumber
            algorithm.addOutput(kind(key_of(name), name.replace("_", " ").capitalize()))

    def prepare(self, job: Job) -> list[str]:
        """The words that send everything wanted to the job's folder."""
        (job.folder / PACKAGE).touch()  # so that no input takes the name
        wanted = ",".join(layer.name for key, layer in self._layers.items() if _is_wanted(job, key))
        words = [f"--output={PACKAGE}", f"--output-layers={wanted}", "--overwrite"]
        for key, parameter in self._files.items():
            if job.has(key):
                target = _target(job, key)
                if not target.parent.is_dir():
                    raise QgsProcessingException(f"The folder {target.parent} does not exist.")
                (job.folder / key).mkdir()
                words.append(f"--{parameter.name}={Path(key, target.name)}")
        return words

    def deliver(self, job: Job, report: dict[str, Any]) -> dict[str, Any]:
        results = {key_of(name): _figure(report["runs"], name) for name in self._figures}
        results["SUMMARY"] = report["summary"]
        package = layers.Package(job, job.folder / PACKAGE)
        for key, layer in self._layers.items():
            if _is_wanted(job, key) and package.has(layer.name):
                results[key] = package.deliver(layer.name, key)
            elif job.has(key):
                job.feedback.pushWarning(f"This run has no layer “{layer.title}”.")
        for key in filter(job.has, self._files):
            target = _target(job, key)
            # A batch numbers some files, one for each run.
            for written in (job.folder / key).iterdir():
                shutil.move(written, target.parent / written.name)
            results[key] = str(target)
        return results


def _is_wanted(job: Job, key: str) -> bool:
    return key == "OUTPUT" or job.has(key)


def _target(job: Job, key: str) -> Path:
    return Path(job.algorithm.parameterAsFileOutput(job.values, key, job.context))


def _figure(runs: list[dict[str, Any]], name: str) -> Any:
    """Of several runs: the total count, the widest gap and the weakest status; no other figure."""
    values = [run[name] for run in runs if run.get(name) is not None]
    if len(runs) == 1 or not values:
        return values[0] if values else None
    if name == "status":
        return min(values, key=WEAKEST_STATUS_FIRST.index)
    if name == "count":
        return sum(values)
    return max(values) if name == "gap" else None
