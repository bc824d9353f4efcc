"""A real QGIS, with the built zip installed into an empty profile."""
import os
import shutil
import sys
from pathlib import Path

import pytest
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines = []
        self.warnings = []

    def pushInfo(self, text):
        self.lines.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


class Toolbox:
    def __init__(self):
        import processing

        self.processing = processing
        self.log = Log()
        self.context = QgsProcessingContext()
        self.context.setProject(QgsProject.instance())

    def run(self, tool, **values):
        values = {"OUTPUT": "memory:", **values}
        return self.processing.run(
            tool if ":" in tool else f"emplace:{tool}",
            {key: str(one) if isinstance(one, Path) else one for key, one in values.items()},
            context=self.context,
            feedback=self.log,
        )

    def refuse(self, tool, **values):
        """The message of a run that must fail."""
        with pytest.raises(QgsProcessingException) as failure:
            self.run(tool, **values)
        return str(failure.value)

    def layer(self, definition, rows, name="sites"):
        """A memory layer in the project. Each row is a WKT shape, or None, and its attributes."""
        layer = QgsVectorLayer(definition, name, "memory")
        for shape, *attributes in rows:
            assert layer.dataProvider().addFeature(self.feature(layer, shape, *attributes))
        return QgsProject.instance().addMapLayer(layer)

    def row_of_points(self, *places, name="sites"):
        """Points along a line, so many metres from its start, and named for that."""
        rows = [(f"POINT({500000 + place} 5000000)", str(place)) for place in places]
        return self.layer("Point?crs=EPSG:32633&field=name:string", rows, name)

    @staticmethod
    def feature(layer, shape, *attributes):
        feature = QgsFeature(layer.fields())
        feature.setAttributes(list(attributes))
        if shape:
            feature.setGeometry(QgsGeometry.fromWkt(shape))
        return feature

    @staticmethod
    def column(layer, field="name"):
        if isinstance(layer, str):
            layer = QgsVectorLayer(layer)
        return [feature[field] for feature in layer.getFeatures()]


@pytest.fixture(scope="session")
def plugin_folder(built, tmp_path_factory):
    home = tmp_path_factory.mktemp("profile é")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QT_QPA_PLATFORM", "offscreen")
        patch.setenv("QGIS_CUSTOM_CONFIG_PATH", str(home))
        patch.setenv("XDG_CONFIG_HOME", str(home))
        application = QgsApplication([], True)
        application.initQgis()
    # It is never closed: a layer that a traceback keeps would outlive it, and crash Python.
    sip.transferto(application, None)
    plugins = Path(application.qgisSettingsDirPath(), "python", "plugins")
    assert home in plugins.parents
    plugins.mkdir(parents=True)
    shipped = Path(application.pkgDataPath(), "python")
    sys.path[:0] = [str(plugins), str(shipped), str(shipped / "plugins")]

    from processing.core.Processing import Processing
    from pyplugin_installer.unzip import unzip

    unzip(str(built("plugin", "emplace-plugin.zip")), str(plugins))
    assert not os.access(plugins / "emplace" / "bin" / "emplace", os.X_OK)
    Processing.initialize()
    import emplace

    plugin = emplace.classFactory(None)
    plugin.initProcessing()
    yield plugins / "emplace"
    plugin.unload()


@pytest.fixture
def samples(samples, tmp_path):
    """A copy, since QGIS writes to a GeoPackage that it opens."""
    return shutil.copytree(samples, tmp_path / "samples")


@pytest.fixture
def toolbox(plugin_folder, monkeypatch, tmp_path):
    """Fails a test whose run leaves a temporary file behind."""
    scratch = tmp_path / "temporary é"
    scratch.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    monkeypatch.delenv("EMPLACE_PROGRAM", raising=False)
    toolbox = Toolbox()
    yield toolbox
    sip.delete(toolbox.context)
    QgsProject.instance().clear()
    assert not list(scratch.iterdir())
