"""Turns whatever QGIS can read into files that the program can read."""

import os
import re
from pathlib import Path

from qgis.core import (
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from . import compat
from .job import Job, unused_name

# A key column of our own keeps QGIS's feature ids, and leaves a field `fid` alone.
KEY_COLUMN = "emplace_feature_id"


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
    writer, fields = _create(job, source, path)
    try:
        # The program repairs invalid polygons itself.
        for feature in source.getFeatures(QgsFeatureRequest(), compat.SKIP_VALIDITY_CHECKS):
            job.stop_if_cancelled()
            attributes = [feature.id(), *feature.attributes()]
            feature.setFields(fields)
            feature.setAttributes(attributes)
            if not writer.addFeature(feature):
                raise QgsProcessingException(
                    f"Feature {feature.id()} of {source.sourceName()} could not be copied: "
                    f"{writer.errorMessage()}"
                )
    finally:
        sip.delete(writer)  # closes the file
    return path.name


def _create(
    job: Job, source: QgsProcessingFeatureSource, path: Path
) -> tuple[QgsVectorFileWriter, QgsFields]:
    names = source.fields().names()
    key = unused_name(KEY_COLUMN, names)
    fields = QgsFields()
    for field in (compat.integer_field(key), *source.fields()):
        fields.append(field)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    options.fileEncoding = "UTF-8"
    options.layerOptions = [
        f"FID={key}",
        f"GEOMETRY_NAME={unused_name('geom', names)}",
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
    return writer, fields
