"""The one Processing algorithm, shaped by a declared tool."""

import html
import re
import shlex
import tempfile
from pathlib import Path
from typing import Any, Optional

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtGui import QIcon

from . import program
from .declarations import Tool
from .job import Job
from .options import options_of
from .outputs import Outputs

ICON = str(Path(__file__).with_name("icon.svg"))


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, tool: Tool, version: str) -> None:
        super().__init__()
        self._tool = tool
        self._version = version
        self._options = options_of(tool)
        self._outputs = Outputs(tool)

    def createInstance(self) -> "Algorithm":
        return Algorithm(self._tool, self._version)

    def name(self) -> str:
        return self._tool.id

    def displayName(self) -> str:
        return self._tool.title

    def group(self) -> str:
        return self._tool.group

    def groupId(self) -> str:
        return re.sub(r"\W", "", self._tool.group.lower())

    def tags(self) -> list[str]:
        return self._tool.tags

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def shortHelpString(self) -> str:
        layers = (
            f"<b>{html.escape(layer.title)}</b>: {html.escape(layer.help)}"
            for layer in self._tool.layers
        )
        return "\n".join([html.escape(self._tool.help, quote=False), *layers])

    def initAlgorithm(self, configuration: Optional[dict[str, Any]] = None) -> None:
        for option in self._options:
            for definition in option.definitions():
                self.addParameter(definition)
        self._outputs.define(self)

    def validateInputCrs(self, parameters: dict[str, Any], context: QgsProcessingContext) -> bool:
        """The program reprojects side layers, so QGIS need not warn of differing systems."""
        return True

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> Any:
        return super().checkParameterValues(self._normalised(parameters, context), context)

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: Optional[QgsProcessingFeedback],
    ) -> dict[str, Any]:
        path = program.find(self._version)
        values = self._normalised(parameters, context)
        try:
            with tempfile.TemporaryDirectory(prefix="emplace-") as folder:
                job = Job(self, values, context, feedback or QgsProcessingFeedback(), Path(folder))
                return self._run(job, path)
        except OSError as error:
            raise QgsProcessingException(str(error)) from None

    def _normalised(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> dict[str, Any]:
        values = dict(parameters)
        for option in self._options:
            option.normalise(values, context)
        return values

    def _run(self, job: Job, path: Path) -> dict[str, Any]:
        job.feedback.setProgressText("Preparing the layers")
        destinations = self._outputs.prepare(job)
        command = [str(path), self._tool.command]
        for option in self._options:
            command += option.words(job)
        command += [*destinations, "--metres", "--json", "--progress=json"]
        job.feedback.pushCommandInfo(shlex.join(command))
        try:
            report = program.run(job, command)
        except program.Failure as failure:
            raise QgsProcessingException(self._with_labels(str(failure))) from None
        for warning in report["warnings"]:
            job.feedback.pushWarning(self._with_labels(warning))
        results = self._outputs.deliver(job, report)
        job.feedback.pushInfo(report["summary"])
        return results

    def _with_labels(self, message: str) -> str:
        """The program names its options, which the dialog shows under other words."""
        named = re.findall(r"--([a-z][a-z-]*)", message)
        labels = [
            f"--{parameter.name} is “{parameter.label}”"
            for parameter in self._tool.parameters
            if parameter.name in named
        ]
        return f"{message}\n(In this tool, {'; '.join(labels)}.)" if labels else message
