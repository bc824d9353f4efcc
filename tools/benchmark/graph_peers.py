"""CHILS and KaMIS as peers for pack. They get the conflict graph ready-made, in METIS form."""
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix

from .bench import Bench
from .checks import Floats, Indices, Points, check_separated

PEERS = {"chils": "the CHILS program", "redumis": "KaMIS's redumis program",
         "struction": "KaMIS's struction program"}


@dataclass(frozen=True)
class Result:
    objective: float | None  # None if it gave no solution
    seconds: float


def write_graph(bench: Bench, pairs: Indices, count: int, weights: Floats | None) -> None:
    ends = np.concatenate([pairs, pairs[:, ::-1]])
    matrix = coo_matrix((np.ones(len(ends), bool), (ends[:, 0], ends[:, 1])), (count, count))
    rows = matrix.tocsr().sorted_indices()
    with open(bench.scratch / "peer.graph", "w") as file:
        print(count, len(pairs), *([] if weights is None else [10]), file=file)
        for site, around in enumerate(np.split(rows.indices + 1, rows.indptr[1:-1])):
            words = ([] if weights is None else [int(weights[site])]) + around.tolist()
            print(" ".join(map(str, words)), file=file)


def solve(bench: Bench, peer: str, points: Points, distance: float, weights: Floats | None,
          seconds: int) -> Result | None:
    """On one thread. None if the peer is not installed, or takes no weights."""
    if peer not in bench.peers or (peer == "redumis" and weights is not None):
        return None
    worth = np.ones(len(points)) if weights is None else weights
    write_graph(bench, points.conflicts(distance), len(points),
                None if peer == "redumis" else worth)
    output = bench.scratch / "peer.solution"
    output.unlink(missing_ok=True)
    options = (["-g", "peer.graph", "-o", output, "-t", seconds, "-c", 1, "-p", 1, "-r", 1]
               if peer == "chils" else
               ["peer.graph", f"--output={output}", f"--time_limit={seconds}"])
    process = bench.measure(bench.peers[peer], *options, timeout=3 * seconds)
    if process.timed_out or not output.exists():
        return Result(None, process.wall_seconds)
    numbers = np.loadtxt(output, dtype=np.int64, ndmin=1)
    # CHILS lists the chosen vertices; KaMIS writes 0 or 1 for each.
    chosen = numbers - 1 if peer == "chils" else np.flatnonzero(numbers)
    check_separated(points, chosen, distance)
    return Result(float(worth[chosen].sum()), process.wall_seconds)
