"""PySAL's spopt as a peer. It runs in its own Python, which executes this file as a script."""
import json
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from .bench import Bench
    from .checks import Floats

PEER = {"spopt": "a Python interpreter that has spopt"}


def solve(bench: "Bench", costs: "Floats", count: int, time_limit: float,
          radius: float | None = None, weights: "Floats | None" = None) -> dict[str, Any] | None:
    """p-dispersion, or with a radius maximal cover of the rows by the columns.

    Returns `chosen` (columns; none if it found nothing) and `seconds`, or None without spopt.
    """
    if "spopt" not in bench.peers:
        return None
    problem = bench.scratch / "spopt.npz"
    np.savez(problem, costs=costs, count=count, time_limit=time_limit, radius=radius or 0,
             weights=np.ones(len(costs)) if weights is None else weights)
    process = bench.measure(bench.peers["spopt"], "-I", Path(__file__), problem,
                            timeout=3 * time_limit + 60)
    if process.timed_out:
        return {"chosen": [], "seconds": process.wall_seconds}
    answer: dict[str, Any] = json.loads(process.stdout.splitlines()[-1])
    return answer


def main(path: str) -> None:
    import pulp
    from spopt.locate import MCLP, PDispersion

    problem = np.load(path)
    started = time.perf_counter()
    if problem["radius"]:
        model = MCLP.from_cost_matrix(problem["costs"], problem["weights"],
                                      float(problem["radius"]), int(problem["count"]))
    else:
        model = PDispersion.from_cost_matrix(problem["costs"], int(problem["count"]))
    model.problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=float(problem["time_limit"])))
    chosen = [site for site, is_open in enumerate(model.fac_vars) if (is_open.value() or 0) > 0.5]
    print(json.dumps({"chosen": chosen if len(chosen) == problem["count"] else [],
                      "seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main(sys.argv[1])
