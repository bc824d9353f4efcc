"""For each kind of declared parameter: its fields in the dialog, and its words in the command."""

import html
import re
from dataclasses import replace
from typing import Any, Iterator

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsProcessingUtils,
    QgsRasterLayer,
)

from . import compat, sources
from .declarations import Parameter, Tool
from .job import Job, is_given

Definitions = Iterator[QgsProcessingParameterDefinition]

# Models store a choice by its place, so this list may only grow at its end. The first unit adds no
# suffix: under --metres the program then takes metres wherever it finds a CRS.
UNITS = {
    "m": "metres (or plain numbers)",
    "km": "kilometres",
    "ft": "feet",
    "mi": "miles",
    "nmi": "nautical miles",
}
REPEATS = 5  # how often a dialog offers a repeatable pair of parameters
LARGEST_INTEGER = 2**31 - 1


def key_of(name: str) -> str:
    return name.upper().replace("-", "_")


class Option:
    """Text, and what all kinds share."""

    def __init__(self, parameter: Parameter, suffix: str = "") -> None:
        self.parameter = parameter
        self.key = key_of(parameter.name) + suffix
        self.parent_key = key_of(parameter.parent or "input") + suffix

    def definitions(self) -> Definitions:
        yield self._define(QgsProcessingParameterString, defaultValue=self.parameter.default)

    def normalise(self, values: dict[str, Any], context: QgsProcessingContext) -> None:
        """Rewrites what scripts may say into what the dialog would have said."""

    def value(self, job: Job) -> str:
        """Empty when the option is not to be passed."""
        return job.text(self.key)

    def words(self, job: Job) -> list[str]:
        value = self.value(job)
        # The program refuses some options beside others, even at their defaults.
        if not value or value == self.parameter.default:
            return []
        return [value if self.parameter.positional else f"--{self.parameter.name}={value}"]

    def _define(self, kind: Any, key: str = "", label: str = "", **settings: Any) -> Any:
        parameter = self.parameter
        advanced = settings.pop("advanced", parameter.advanced)
        help_text = settings.pop("help", parameter.help)
        settings.setdefault("optional", not parameter.required and parameter.default is None)
        definition = kind(key or self.key, label or parameter.label, **settings)
        definition.setHelp(html.escape(help_text, quote=False))
        if advanced:
            definition.setFlags(definition.flags() | compat.ADVANCED)
        return definition


class Flag(Option):
    def definitions(self) -> Definitions:
        yield self._define(QgsProcessingParameterBoolean, defaultValue=False, optional=False)

    def words(self, job: Job) -> list[str]:
        is_set = job.algorithm.parameterAsBoolean(job.values, self.key, job.context)
        return [f"--{self.parameter.name}"] if is_set else []


class Choice(Option):
    def definitions(self) -> Definitions:
        choices, default = self.parameter.choices, self.parameter.default
        place = choices.index(default) if default else None
        yield self._define(QgsProcessingParameterEnum, options=choices, defaultValue=place)

    def normalise(self, values: dict[str, Any], context: QgsProcessingContext) -> None:
        _name_to_place(values, self.key, self.parameter.choices)

    def value(self, job: Job) -> str:
        return _chosen(job, self.key, self.parameter.choices) if job.has(self.key) else ""


class Number(Option):
    """One that sweeps has a text field too, for a list or a range."""

    @property
    def _sweep_key(self) -> str:
        return f"{self.key}_SWEEP"

    def definitions(self) -> Definitions:
        parameter = self.parameter
        is_whole = parameter.kind == "integer"
        fits = is_whole and (parameter.maximum or 0) <= LARGEST_INTEGER
        default = float(parameter.default) if parameter.default else None
        number = self._define(
            QgsProcessingParameterNumber,
            type=compat.INTEGER if fits else compat.DOUBLE,
            defaultValue=int(default) if is_whole and default is not None else default,
            minValue=parameter.minimum or 0,
            # The rest of a sweeping parameter's help says how to type it in a shell.
            help=re.split(r"[.:] ", parameter.help)[0] if parameter.sweeps else parameter.help,
        )
        if parameter.maximum:
            number.setMaximum(parameter.maximum)
        if is_whole and not fits:
            number.setMetadata({"widget_wrapper": {"decimals": 0}})
        yield number
        if parameter.sweeps:
            yield self._define(
                QgsProcessingParameterString,
                self._sweep_key,
                f"{parameter.label}: several values instead (5,10,20 or 5:50:5)",
                optional=True,
                advanced=True,
                help="A list, or a range as first:last:step.",
            )

    def normalise(self, values: dict[str, Any], context: QgsProcessingContext) -> None:
        if is_given(values.get(self._sweep_key)) and not is_given(values.get(self.key)):
            values[self.key] = self.parameter.minimum or 0

    def value(self, job: Job) -> str:
        if job.has(self._sweep_key):
            return job.text(self._sweep_key)
        if not job.has(self.key):
            return ""
        number = job.algorithm.parameterAsDouble(job.values, self.key, job.context)
        return str(number).removesuffix(".0")


class Length(Number):
    """QGIS's own distance field offers no units on layers in degrees."""

    @property
    def _unit_key(self) -> str:
        return f"{self.key}_UNIT"

    def definitions(self) -> Definitions:
        number, *sweep = super().definitions()
        yield number
        yield self._define(
            QgsProcessingParameterEnum,
            self._unit_key,
            f"{self.parameter.label}: unit",
            options=list(UNITS.values()),
            defaultValue=0,
            optional=False,
            help="Any of these works on any layer with a CRS, one in degrees too. With costs of "
            "your own, or without a CRS, the first takes the number as it is.",
        )
        yield from sweep

    def normalise(self, values: dict[str, Any], context: QgsProcessingContext) -> None:
        super().normalise(values, context)
        _name_to_place(values, self._unit_key, list(UNITS))

    def value(self, job: Job) -> str:
        if self.parameter.parent and not job.has(self.parent_key):
            return ""
        numbers = super().value(job)
        unit = _chosen(job, self._unit_key, list(UNITS))
        if unit == "m" or numbers == "0":
            return numbers
        return re.sub(r"(?<=[\d.])\s*(?=[,:]|$)", unit, numbers)


class Field(Option):
    def definitions(self) -> Definitions:
        yield self._define(
            QgsProcessingParameterField,
            parentLayerParameterName=self.parent_key,
            type=compat.NUMERIC_FIELD if self.parameter.numeric else compat.ANY_FIELD,
        )


class Crs(Option):
    def definitions(self) -> Definitions:
        yield self._define(QgsProcessingParameterCrs)

    def value(self, job: Job) -> str:
        crs = job.algorithm.parameterAsCrs(job.values, self.key, job.context)
        if not crs.isValid():
            return job.text(self.key) if isinstance(job.values.get(self.key), str) else ""
        return str(crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt(compat.WKT2))


class Features(Option):
    def definitions(self) -> Definitions:
        yield self._define_source()

    def value(self, job: Job) -> str:
        return sources.features(job, self.key) if job.has(self.key) else ""

    def _define_source(self, **settings: Any) -> Any:
        types = [compat.GEOMETRIES[name] for name in self.parameter.geometries]
        # A table with coordinate columns, or with the ids of a cost table, serves as points.
        return self._define(
            QgsProcessingParameterFeatureSource, types=types or [compat.ANY_TABLE], **settings
        )


class Layers(Option):
    def definitions(self) -> Definitions:
        yield self._define(QgsProcessingParameterMultipleLayers, layerType=compat.ANY_GEOMETRY)

    def words(self, job: Job) -> list[str]:
        return [f"--{self.parameter.name}={name}" for name in sources.whole_layers(job, self.key)]


class FeaturesOrOther(Features):
    """A value that may come in either of two fields."""

    suffix = ""

    @property
    def _other_key(self) -> str:
        return f"{self.key}_{self.suffix}"

    def _takes_other(self, job: Job) -> bool:
        given = [key for key in (self.key, self._other_key) if job.has(key)]
        if len(given) == 2 or (not given and self.parameter.required):
            first, second = (
                job.algorithm.parameterDefinition(key).description()
                for key in (self.key, self._other_key)
            )
            raise QgsProcessingException(f"Fill in exactly one of “{first}” and “{second}”.")
        return given == [self._other_key]


class FeaturesOrRaster(FeaturesOrOther):
    """Two fields, because one that takes any layer offers no "selected features only"."""

    suffix = "RASTER"

    def definitions(self) -> Definitions:
        yield self._define_source(optional=True)
        yield self._define(
            QgsProcessingParameterRasterLayer, self._other_key, "Or a raster", optional=True
        )

    def normalise(self, values: dict[str, Any], context: QgsProcessingContext) -> None:
        layer = values.get(self.key)
        if isinstance(layer, str):
            layer = QgsProcessingUtils.mapLayerFromString(layer, context)
        if isinstance(layer, QgsRasterLayer) and not is_given(values.get(self._other_key)):
            values[self._other_key] = values.pop(self.key)

    def value(self, job: Job) -> str:
        if self._takes_other(job):
            return sources.raster(job, self._other_key)
        return super().value(job)


class FeaturesOrText(FeaturesOrOther):
    suffix = "TEXT"

    def definitions(self) -> Definitions:
        yield self._define_source(optional=True)
        yield self._define(
            QgsProcessingParameterString,
            self._other_key,
            "Or type the table, header first",
            multiLine=True,
            optional=True,
        )

    def value(self, job: Job) -> str:
        if self._takes_other(job):
            return sources.typed_table(job, self._other_key)
        return super().value(job)


KINDS: dict[str, type[Option]] = {
    "text": Option,
    "flag": Flag,
    "choice": Choice,
    "integer": Number,
    "number": Number,
    "length": Length,
    "field": Field,
    "crs": Crs,
    "layer": Features,
    "table": Features,
}


def options_of(tool: Tool) -> list[Option]:
    """In the order of the dialog. A parameter that repeats with a partner is offered several times,
    the further times last, where they bury no other."""
    inputs = [parameter for parameter in tool.parameters if parameter.kind != "output"]
    paired = {one.parent for one in inputs if one.repeatable and one.parent}
    pairs = [one for one in inputs if one.repeatable and (one.parent or one.name in paired)]
    options = [_kind_of(one, one in pairs)(one) for one in inputs]
    for number in range(2, REPEATS + 1):
        for parameter in pairs:
            again = replace(parameter, label=f"{parameter.label} ({number})", advanced=True)
            options.append(_kind_of(again, True)(again, f"_{number}"))
    return options


def _kind_of(parameter: Parameter, is_paired: bool) -> type[Option]:
    if parameter.takes_raster:
        return FeaturesOrRaster
    if parameter.kind == "table" and parameter.required:
        return FeaturesOrText
    if parameter.kind == "layer" and parameter.repeatable and not is_paired:
        return Layers
    return KINDS[parameter.kind]


def _name_to_place(values: dict[str, Any], key: str, names: list[str]) -> None:
    if str(values.get(key)) in names:
        values[key] = names.index(str(values[key]))


def _chosen(job: Job, key: str, names: list[str]) -> str:
    place: int = job.algorithm.parameterAsEnum(job.values, key, job.context)
    return names[place]
