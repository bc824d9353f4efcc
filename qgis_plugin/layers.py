"""Copies the program's result layers to Processing's sinks, and styles those that get loaded."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any, Optional

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsFeatureSink,
    QgsFields,
    QgsLayerTree,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument

from . import compat
from .job import Job, Original, unused_name


class Package:
    """The GeoPackage that the program wrote for one run of an algorithm."""

    def __init__(self, job: Job, path: Path) -> None:
        self._job = job
        self._path = path
        self._delivered = 0
        self._depths: dict[str, int] = {}

    def has(self, layer_name: str) -> bool:
        return bool(self._query("SELECT 1 FROM gpkg_contents WHERE table_name = ?", layer_name))

    def deliver(self, layer_name: str, output: str) -> str:
        """Returns the id of the filled sink. Later layers are loaded below earlier ones."""
        job = self._job
        layer = self._open(layer_name)
        columns = _Columns(layer, job.originals)
        fields, crs = columns.fields, self._crs(layer, layer_name)
        sink, destination = job.algorithm.parameterAsSink(
            job.values,
            output,
            job.context,
            fields,
            layer.wkbType(),
            crs,
            **self._key_options(layer, fields, output),
        )
        if sink is None:
            raise QgsProcessingException(job.algorithm.invalidSinkError(job.values, output))
        for feature in layer.getFeatures(QgsFeatureRequest()):
            job.stop_if_cancelled()
            attributes = feature.attributes()
            feature.setFields(fields)
            feature.setAttributes(columns.values(attributes))
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise QgsProcessingException(f"Could not write {destination}: {sink.lastError()}")
        if not sink.flushBuffer():
            raise QgsProcessingException(f"Could not write {destination}: {sink.lastError()}")
        in_memory = job.context.temporaryLayerStore().mapLayer(destination)
        if in_memory is not None and not crs.isValid():
            in_memory.setCrs(crs)  # or QGIS 3.22 would claim that it is in degrees
        self._style_when_loaded(layer_name, destination)
        return str(destination)

    def _open(self, layer_name: str) -> QgsVectorLayer:
        options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
        options.skipCrsValidation = True
        uri = f"{self._path}|layername={layer_name}"
        layer = QgsVectorLayer(uri, layer_name, "ogr", options)
        if not layer.isValid():
            raise QgsProcessingException(f"QGIS cannot read the result layer {layer_name}.")
        return layer

    def _crs(self, layer: QgsVectorLayer, layer_name: str) -> QgsCoordinateReferenceSystem:
        """A GeoPackage says "none" with the ids 0 and -1, which QGIS takes for real systems."""
        defined = self._query(
            "SELECT 1 FROM gpkg_contents WHERE table_name = ? AND srs_id > 0", layer_name
        )
        return layer.crs() if defined else QgsCoordinateReferenceSystem()

    def _key_options(self, layer: QgsVectorLayer, fields: QgsFields, output: str) -> dict[str, Any]:
        """A GeoPackage makes a field `fid` its key, and loses the rows where that repeats."""
        if fields.lookupField("fid") < 0:
            return {}
        keys = layer.uniqueValues(layer.fields().lookupField("fid"))
        if len(keys) == layer.featureCount() and all(isinstance(key, int) for key in keys):
            return {}
        target = self._job.values.get(output)
        if isinstance(target, QgsProcessingOutputLayerDefinition):
            target = target.sink.staticValue()
        if str(target).lower().endswith(".gpkg"):
            return {"layerOptions": [f"FID={unused_name('fid', fields.names())}"]}
        return {"sinkFlags": QgsFeatureSink.SinkFlag.RegeneratePrimaryKey}

    def _style_when_loaded(self, layer_name: str, destination: str) -> None:
        context = self._job.context
        if not context.willLoadLayerOnCompletion(destination):
            return
        self._delivered += 1
        details = context.layerToLoadOnCompletionDetails(destination)
        details.setPostProcessor(_Styler(self._style(layer_name), self._delivered, self._depths))
        if compat.SORTS_RESULT_LAYERS:
            details.layerSortKey = -self._delivered

    def _style(self, layer_name: str) -> str:
        if not self._query("SELECT 1 FROM sqlite_master WHERE name = ?", "layer_styles"):
            return ""
        row = self._query(
            "SELECT styleQML FROM layer_styles WHERE f_table_name = ? AND useAsDefault", layer_name
        )
        return str(row[0]) if row else ""

    def _query(self, statement: str, argument: str) -> Optional[tuple[Any, ...]]:
        with closing(sqlite3.connect(self._path)) as database:
            row: Optional[tuple[Any, ...]] = database.execute(statement, (argument,)).fetchone()
        return row


class _Columns:
    """A result layer's columns without the keys, and with what the copy altered put back."""

    def __init__(self, layer: QgsVectorLayer, originals: list[Original]) -> None:
        fields = list(layer.fields())
        keys = set(layer.primaryKeyAttributes())
        self._restored = []
        for original in originals:
            key = layer.fields().indexOf(original.key_column)
            keys.add(key)
            for column, field in enumerate(original.fields):
                at = layer.fields().indexOf(field.name())
                if key >= 0 and at >= 0:
                    fields[at] = field
                    self._restored.append((at, original.rows, key, column))
        self._kept = [at for at in range(len(fields)) if at not in keys]
        self.fields = QgsFields()
        for at in self._kept:
            self.fields.append(fields[at])

    def values(self, attributes: list[Any]) -> list[Any]:
        for at, rows, key, column in self._restored:
            attributes[at] = rows[attributes[key]][column]
        return [attributes[at] for at in self._kept]


class _Styler(QgsProcessingLayerPostProcessorInterface):
    # QGIS keeps only the C++ half of a post-processor alive, so the Python half waits here.
    _waiting: set["_Styler"] = set()

    def __init__(self, style: str, depth: int, depths: dict[str, int]) -> None:
        """`depths` is shared by one run's stylers, and holds the layers loaded so far, by id."""
        super().__init__()
        self._style = style
        self._depth = depth
        self._depths = depths
        self._waiting.add(self)

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        if self._style:
            document = QDomDocument()
            document.setContent(self._style)
            layer.importNamedStyle(document)
            layer.triggerRepaint()
        if context.project() and not compat.SORTS_RESULT_LAYERS:
            self._stack(layer, context.project())
        self._waiting.discard(self)

    def _stack(self, layer: QgsMapLayer, project: QgsProject) -> None:
        """QGIS loads results in the order of their names, which would put zones over points."""
        self._depths[layer.id()] = self._depth
        node = project.layerTreeRoot().findLayer(layer)
        if node is None:
            return
        group = node.parent()
        belong_above = [
            place
            for place, other in enumerate(group.children())
            if QgsLayerTree.isLayer(other)
            and self._depths.get(other.layerId(), self._depth) < self._depth
        ]
        if belong_above:
            group.insertChildNode(belong_above[-1] + 1, node.clone())
            group.removeChildNode(node)
