"""Every name that differs between QGIS 3.22 and QGIS 4."""

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsProcessing,
    QgsProcessingFeatureSource,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
)
from qgis.PyQt import QtCore

VERSION: int = Qgis.QGIS_VERSION_INT

if VERSION >= 33600:
    ANY_TABLE = Qgis.ProcessingSourceType.Vector
    ANY_GEOMETRY = Qgis.ProcessingSourceType.VectorAnyGeometry
    _POINTS = Qgis.ProcessingSourceType.VectorPoint
    _LINES = Qgis.ProcessingSourceType.VectorLine
    _POLYGONS = Qgis.ProcessingSourceType.VectorPolygon
    ADVANCED = Qgis.ProcessingParameterFlag.Advanced
    INTEGER = Qgis.ProcessingNumberParameterType.Integer
    DOUBLE = Qgis.ProcessingNumberParameterType.Double
    SKIP_VALIDITY_CHECKS = Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks
    ANY_FIELD = Qgis.ProcessingFieldParameterDataType.Any
    NUMERIC_FIELD = Qgis.ProcessingFieldParameterDataType.Numeric
    WKT2 = Qgis.CrsWktVariant.Preferred
else:
    ANY_TABLE = QgsProcessing.SourceType.TypeVector
    ANY_GEOMETRY = QgsProcessing.SourceType.TypeVectorAnyGeometry
    _POINTS = QgsProcessing.SourceType.TypeVectorPoint
    _LINES = QgsProcessing.SourceType.TypeVectorLine
    _POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
    ADVANCED = QgsProcessingParameterDefinition.Flag.FlagAdvanced
    INTEGER = QgsProcessingParameterNumber.Type.Integer
    DOUBLE = QgsProcessingParameterNumber.Type.Double
    SKIP_VALIDITY_CHECKS = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    ANY_FIELD = QgsProcessingParameterField.DataType.Any
    NUMERIC_FIELD = QgsProcessingParameterField.DataType.Numeric
    WKT2 = QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED

GEOMETRIES = {"point": _POINTS, "line": _LINES, "polygon": _POLYGONS}

# From this release on, Processing stacks result layers by their `layerSortKey`.
SORTS_RESULT_LAYERS = VERSION >= 33200

if VERSION >= 33800:
    _TYPE = QtCore.QMetaType.Type
    TEXT, LONG, MAP = _TYPE.QString, _TYPE.LongLong, _TYPE.QVariantMap
    ALTERED_TYPES = (_TYPE.QTime, _TYPE.QDateTime, _TYPE.QStringList, _TYPE.QVariantList)
else:
    _TYPE = QtCore.QVariant
    TEXT, LONG, MAP = _TYPE.String, _TYPE.LongLong, _TYPE.Map
    ALTERED_TYPES = (_TYPE.Time, _TYPE.DateTime, _TYPE.StringList, _TYPE.List)
