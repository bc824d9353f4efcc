"""What a suite is made of. Nothing is measured until a case is called."""
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from .bench import Bench

NOT_RUN = "not run"
# For a column of seconds that we did not measure.
PUBLISHED = "Published (other machines)"


@dataclass(frozen=True)
class Plot:
    """Quality against time: each curve is a list of (seconds, objective)."""

    name: str  # of its file, after the suite's
    title: str
    quantity: str
    curves: dict[str, list[tuple[float, float]]]


@dataclass(frozen=True)
class Row:
    cells: Sequence[object]  # one for each of the table's columns; None shows as "not run"
    met: bool | None = None  # None where there is no target
    plots: Sequence[Plot] = ()


@dataclass(frozen=True)
class Table:
    title: str
    description: str  # the target, and the options that Emplace is given
    columns: Sequence[str]  # between the case's name and the verdict
    cases: dict[str, Callable[[], Row]] = field(default_factory=dict)


@dataclass(frozen=True)
class Suite:
    title: str
    tables: Callable[[Bench], Iterable[Table]]
    needs_data: bool = True
    peers: dict[str, str] = field(default_factory=dict)  # name: what --peer NAME=PATH points to


def show_seconds(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.0995 else f"{seconds:,.2f} s"


def show_share(share: float) -> str:
    return f"{share:.2%}" if share else "0"


def show_cell(cell: object) -> str:
    if cell is None:
        return NOT_RUN
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, (int, float)):
        return f"{cell:,.0f}" if cell == round(cell) or abs(cell) >= 1e6 else f"{cell:,.6g}"
    return str(cell).replace("|", "/").replace("\n", " ")
