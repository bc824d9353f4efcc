"""HiGHS, through SciPy, as a peer on any integer programme with variables from 0 to 1."""
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_matrix

from .checks import Floats, Indices


@dataclass(frozen=True)
class Solution:
    chosen: Indices | None  # the variables at 1; None if it found no solution
    objective: float | None
    bound: float | None
    proven: bool
    seconds: float


def sums_over(sets: Sequence[Sequence[int] | Indices], variable_count: int,
              at_least: float = -np.inf, at_most: float = np.inf) -> Any:
    """A constraint on the sum of each set of variables."""
    starts = np.cumsum([0] + [len(members) for members in sets])
    columns = np.concatenate([np.asarray(members) for members in sets])
    matrix = csr_matrix((np.ones(len(columns)), columns, starts), shape=(len(sets), variable_count))
    return LinearConstraint(matrix, at_least, at_most)


def clique_cover(pairs: Indices, count: int) -> list[list[int]]:
    """Maximal cliques that hold every conflicting pair, each grown greedily from one of them."""
    neighbours: list[set[int]] = [set() for _ in range(count)]
    for first, second in pairs.tolist():
        neighbours[first].add(second)
        neighbours[second].add(first)
    uncovered = [set(others) for others in neighbours]
    cliques = []
    for site in range(count):
        while uncovered[site]:
            clique, common = [site], neighbours[site]
            while common:
                clique.append(max(common & uncovered[site] or common,
                                  key=lambda other: (len(neighbours[other] & common), -other)))
                common = common & neighbours[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            cliques.append(clique)
    return cliques


def solve(values: Floats, constraints: Sequence[Any], time_limit: float,
          maximise: bool = True) -> Solution:
    sign = -1 if maximise else 1
    started = time.perf_counter()
    result = milp(sign * values, constraints=constraints, integrality=np.ones(len(values)),
                  bounds=Bounds(0, 1), options={"time_limit": time_limit, "mip_rel_gap": 0})
    seconds = time.perf_counter() - started
    if result.x is None:
        return Solution(None, None, None, False, seconds)
    chosen = np.flatnonzero(result.x > 0.5)
    return Solution(chosen, float(values[chosen].sum()), sign * result.mip_dual_bound,
                    result.status == 0, seconds)
