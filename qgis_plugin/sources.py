"""Turns whatever QGIS can read into files that the program can read."""

import json
import os
import re
from pathlib import Path
from typing import Any, Optional

from qgis.core import (
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from . import compat
from .job import Job, Original, is_given, unused_name


def features(job: Job, key: str) -> str:
    """The program's name for a parameter's features, with selection, filter and edits applied."""
    value = job.values.get(key)
    if isinstance(value, str) and os.path.isfile(value):
        layer = job.algorithm.parameterAsVectorLayer(job.values, key, job.context)
        if layer is None or _is_table_as_saved(layer):
            # The program knows more dialects of text table than QGIS guesses.
            return os.path.abspath(value)
    source = job.algorithm.parameterAsSource(job.values, key, job.context)
    if source is None:
        raise QgsProcessingException(job.algorithm.invalidSourceError(job.values, key))
    return _copy(job, source)


def whole_layers(job: Job, key: str) -> list[str]:
    layers = job.algorithm.parameterAsLayerList(job.values, key, job.context)
    return [_copy(job, QgsProcessingFeatureSource(layer, job.context)) for layer in layers]


def raster(job: Job, key: str) -> str:
    layer = job.algorithm.parameterAsRasterLayer(job.values, key, job.context)
    if layer is None:
        raise QgsProcessingException(job.algorithm.invalidRasterError(job.values, key))
    if layer.providerType() != "gdal":
        raise QgsProcessingException(
            f"The raster {layer.name()} is not a file. Export it to a GeoTIFF first."
        )
    source: str = layer.source()
    return os.path.abspath(source) if os.path.exists(source) else source


def typed_table(job: Job, key: str) -> str:
    path = _new_path(job, key.lower(), ".csv")
    path.write_text(job.text(key), encoding="utf-8")
    return path.name


def _is_table_as_saved(layer: QgsVectorLayer) -> bool:
    has_added_fields = layer.fields().count() > layer.dataProvider().fields().count()
    return not (layer.isSpatial() or layer.isModified() or has_added_fields)


def _new_path(job: Job, title: str, suffix: str) -> Path:
    """Named as the layer is, because the program's messages and map legends quote it."""
    stem = re.sub(r"\W+", "_", title).strip("_")[:60] or "layer"
    if stem.lower().startswith(("gpkg", "sqlite", "layer_styles")):  # reserved in a GeoPackage
        stem = f"the_{stem}"
    return job.folder / (unused_name(stem, (path.stem for path in job.folder.iterdir())) + suffix)


def _copy(job: Job, source: QgsProcessingFeatureSource) -> str:
    path = _new_path(job, source.sourceName(), ".gpkg")
    fields = source.fields()
    altered = [at for at, field in enumerate(fields) if field.type() in compat.ALTERED_TYPES]
    nested = [at for at, field in enumerate(fields) if field.type() == compat.MAP]
    # A key column of our own also leaves a field `fid` alone.
    key_column = unused_name(f"emplace_key_{len(job.originals) + 1}", fields.names())
    original = Original(key_column, [fields.at(at) for at in altered], {})
    job.originals.append(original)
    copied_fields = _fields_of_copy(key_column, fields)
    writer = _create(job, source, path, copied_fields)
    highest_key = 0
    try:
        # The program repairs invalid polygons itself.
        for feature in source.getFeatures(QgsFeatureRequest(), compat.SKIP_VALIDITY_CHECKS):
            job.stop_if_cancelled()
            attributes = feature.attributes()
            # GeoJSON may repeat an id.
            key = highest_key + 1 if feature.id() in original.rows else feature.id()
            highest_key = max(highest_key, key)
            original.rows[key] = [attributes[at] for at in altered]
            for at in nested:
                attributes[at] = _as_json(attributes[at])
            feature.setFields(copied_fields)
            feature.setAttributes([key, *attributes])
            if not writer.addFeature(feature):
                raise QgsProcessingException(
                    f"Feature {feature.id()} of {source.sourceName()} could not be copied: "
                    f"{writer.errorMessage()}"
                )
    finally:
        sip.delete(writer)  # closes the file
    return path.name


def _as_json(value: Any) -> Optional[str]:
    if not is_given(value):
        return None
    return json.dumps(value, ensure_ascii=False, default=lambda x: str(x) if is_given(x) else None)


def _fields_of_copy(key_column: str, fields: QgsFields) -> QgsFields:
    copied = QgsFields()
    copied.append(QgsField(key_column, compat.LONG))
    for field in fields:
        copy = QgsField(field.name(), compat.TEXT) if field.type() == compat.MAP else field
        # Names that differ only in case are one name to a GeoPackage.
        copy.setName(unused_name(field.name(), copied.names()))
        copied.append(copy)
    return copied


def _create(
    job: Job, source: QgsProcessingFeatureSource, path: Path, fields: QgsFields
) -> QgsVectorFileWriter:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    options.fileEncoding = "UTF-8"
    options.layerOptions = [
        f"FID={fields.at(0).name()}",
        f"GEOMETRY_NAME={unused_name('geom', fields.names())}",
        "SPATIAL_INDEX=NO",
    ]
    transforms = job.context.transformContext()
    writer = QgsVectorFileWriter.create(
        str(path), fields, source.wkbType(), source.sourceCrs(), transforms, options
    )
    if writer.hasError():
        raise QgsProcessingException(
            f"{source.sourceName()} could not be copied: {writer.errorMessage()}"
        )
    return writer
