"""The plugin and its Processing provider."""

from typing import Optional

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import declarations, program
from .algorithm import ICON, Algorithm


class Provider(QgsProcessingProvider):
    def __init__(self) -> None:
        super().__init__()
        self._catalogue = declarations.load()

    def id(self) -> str:
        return "emplace"

    def name(self) -> str:
        return "Emplace"

    def versionInfo(self) -> str:
        return self._catalogue.version

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        setting = Setting(
            self.name(),
            program.SETTING,
            "The emplace program, or its folder",
            "",
            valuetype=Setting.FILE,
            placeholder="Leave empty to find it automatically",
        )
        ProcessingConfig.addSetting(setting)
        setting.read()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(program.SETTING)

    def loadAlgorithms(self) -> None:
        for tool in self._catalogue.tools:
            self.addAlgorithm(Algorithm(tool, self._catalogue.version))


class Plugin:
    def __init__(self) -> None:
        self._provider: Optional[Provider] = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
