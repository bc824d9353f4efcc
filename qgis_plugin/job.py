"""One run of one algorithm."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterable

from qgis.core import (
    NULL,
    QgsField,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)


@dataclass(frozen=True)
class Original:
    """What a GeoPackage would alter of a source, such as lists and time zones, to be put back."""

    key_column: str  # holds QGIS's feature id in the copy, and so in the results
    fields: list[QgsField]
    rows: dict[int, list[Any]]


@dataclass(frozen=True)
class Job:
    algorithm: QgsProcessingAlgorithm
    values: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback
    folder: Path  # temporary; the program runs in it and writes nowhere else
    originals: list[Original] = field(default_factory=list)

    def has(self, key: str) -> bool:
        return is_given(self.values.get(key))

    def text(self, key: str) -> str:
        if not self.has(key):
            return ""
        return str(self.algorithm.parameterAsString(self.values, key, self.context))

    def stop_if_cancelled(self) -> None:
        """QGIS counts a cancelled run as a success unless it raises."""
        if self.feedback.isCanceled():
            raise QgsProcessingException("Cancelled.")


def is_given(value: Any) -> bool:
    return not (value is None or value == "" or (isinstance(value, type(NULL)) and value == NULL))


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    folded = {name.casefold() for name in taken}
    name, number = wanted, 1
    while name.casefold() in folded:
        number += 1
        name = f"{wanted}_{number}"
    return name
