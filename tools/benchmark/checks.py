"""Distances and checks of solutions that share no code with Emplace's solvers."""
import csv
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod, Transformer
from scipy.spatial import cKDTree

from .bench import require

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

# Distances this close to a limit, as a share of it, may count as either side.
ROUNDING = 1e-9
WGS84 = Geod(ellps="WGS84")
COORDINATE_COLUMNS = [("x", "y"), ("lon", "lat"), ("long", "lat"), ("longitude", "latitude"),
                      ("decimallongitude", "decimallatitude")]


def metres(length: str) -> float:
    """A length such as "50km" or "12"."""
    return float(length[:-2]) * 1000 if length.endswith("km") else float(length.rstrip("m"))


@dataclass(frozen=True)
class Points:
    path: Path
    xy: Floats
    geodesic: bool
    columns: dict[str, tuple[str, ...]]

    @staticmethod
    def read(path: Path) -> "Points":
        with open(path, newline="", encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        columns = dict(zip((name.lower() for name in header), zip(*rows)))
        x, y = next(pair for pair in COORDINATE_COLUMNS if set(pair) <= set(columns))
        return Points(path, np.array([columns[x], columns[y]], dtype=float).T, x != "x", columns)

    @staticmethod
    def write(path: Path, xy: Floats) -> "Points":
        """Saves points in the plane as a table."""
        np.savetxt(path, xy, fmt="%.17g", delimiter=",", header="x,y", comments="")
        return Points(path, xy, False, {})

    def __len__(self) -> int:
        return len(self.xy)

    def numbers(self, column: str) -> Floats:
        return np.array(self.columns[column.lower()], dtype=float)

    def rows_of(self, ids: Iterable[str]) -> Indices:
        """The rows of a report's ids. Without --id, these count a table's rows from 1."""
        rows = np.array([int(name) - 1 for name in ids], dtype=np.int64)
        require(len(np.unique(rows)) == len(rows), "a site is chosen twice")
        require(((rows >= 0) & (rows < len(self))).all(), "a chosen site does not exist")
        return rows

    def distances(self, first: Indices, second: Indices) -> Floats:
        """Between rows, pair by pair, with NumPy's broadcasting."""
        one, other = np.broadcast_arrays(self.xy[first], self.xy[second])
        if self.geodesic:
            _, _, lengths = WGS84.inv(one[..., 0].ravel(), one[..., 1].ravel(),
                                      other[..., 0].ravel(), other[..., 1].ravel())
            return np.asarray(lengths).reshape(one.shape[:-1])
        return np.asarray(np.linalg.norm(one - other, axis=-1))

    def matrix(self, first: Indices, second: Indices) -> Floats:
        return self.distances(first[:, None], second[None, :])

    @cached_property
    def cartesian(self) -> Floats:
        """Positions whose straight distances never exceed the true ones."""
        if not self.geodesic:
            return self.xy
        to_space = Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True)
        return np.column_stack(to_space.transform(self.xy[:, 0], self.xy[:, 1],
                                                  np.zeros(len(self))))

    def conflicts(self, distance: float, rows: Indices | None = None) -> Indices:
        """The pairs of rows, among all or those given, that are closer than the distance."""
        rows = np.arange(len(self)) if rows is None else rows
        pairs: Indices = rows[cKDTree(self.cartesian[rows]).query_pairs(distance,
                                                                        output_type="ndarray")]
        return pairs[self.distances(pairs[:, 0], pairs[:, 1]) < distance * (1 - ROUNDING)]

    def distances_to(self, chosen: Indices) -> Floats:
        """From every row to the nearest chosen one."""
        # On the ellipsoid the nearest by chord may be second or third along the surface.
        ranks = list(range(1, min(len(chosen), 4 if self.geodesic else 1) + 1))
        _, nearest = cKDTree(self.cartesian[chosen]).query(self.cartesian, k=ranks)
        return np.asarray(self.distances(np.arange(len(self))[:, None], chosen[nearest]).min(1))


def require_close(reported: float, computed: float, tolerance: float = 1e-7) -> None:
    require(abs(reported - computed) <= tolerance * abs(computed),
            f"the reported objective {reported} is really {computed}")


def check_separated(points: Points, chosen: Indices, distance: float) -> None:
    require(len(points.conflicts(distance, chosen)) == 0, "two chosen sites are too close")


def check_proper(points: Points, chosen: Indices, distance: float) -> None:
    check_separated(points, chosen, distance)
    require(points.distances_to(chosen).max() < distance, "another site fits")


def check_separation_run(points: Points, run: dict[str, Any], weights: Floats | None = None,
                         disrupts: bool = False) -> None:
    """Checks a run of pack or disrupt: its sites, its objective, and the side of its bound."""
    chosen = points.rows_of(run["selected"])
    (check_proper if disrupts else check_separated)(points, chosen, run["distance"])
    require_close(run["objective"], len(chosen) if weights is None else weights[chosen].sum())
    slack = run["objective"] - run["bound"] if disrupts else run["bound"] - run["objective"]
    require(slack >= 0, "the solution beats its bound")


def partial_sum(points: Points, chosen: Indices, worst: int = 1, nearest: int = 1) -> float:
    """The sum of the `worst` smallest scores, each the sum of a site's `nearest` distances."""
    scores = np.sort(points.matrix(chosen, chosen), axis=1)[:, 1:nearest + 1].sum(axis=1)
    return float(np.sort(scores)[:worst].sum())


def covered_share(points: Points, chosen: Indices, radius: float,
                  weights: Floats | None = None) -> float:
    """Plain maximal cover, where the points are both the demands and the sites."""
    return float(np.average(points.distances_to(chosen) <= radius * (1 + ROUNDING),
                            weights=weights))
