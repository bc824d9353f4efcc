"""Pack beside the papers' methods, HiGHS on a clique model, and independent-set solvers."""
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from .. import checks, graph_peers, highs
from ..bench import Answer, Bench, require
from ..checks import Floats, Points
from ..model import Plot, Row, Suite, Table, show_seconds, show_share

PEER_SECONDS = 10
# Past this many conflicts the clique models take longer to build than the solvers are given.
MOST_MODEL_PAIRS = 200_000
WIDE_GAPS = {"airports at 250km", "zipcodes at 100km"}
WANTED_PROOFS = {"cities at 10km", "cities at 50km, weighted", "airports at 100km"}


@dataclass(frozen=True)
class Case:
    name: str
    points: Points
    distance: str
    weight: str = ""

    @property
    def weights(self) -> Floats | None:
        return self.points.numbers(self.weight) if self.weight else None

    def solve(self, bench: Bench, *options: object) -> Answer:
        answer = bench.emplace("pack", self.points.path, "--distance", self.distance, *options,
                               *(["--weight", self.weight] if self.weight else []))
        checks.check_separation_run(self.points, answer.run, self.weights)
        return answer

    def solve_by_peer(self, bench: Bench, peer: str) -> graph_peers.Result | None:
        return graph_peers.solve(bench, peer, self.points, checks.metres(self.distance),
                                 self.weights, PEER_SECONDS)


def name_of(row: dict[str, str]) -> str:
    weighted = ", weighted" if row["weight"] else ""
    return f"{row['file'].removesuffix('.csv')} at {row['distance']}{weighted}"


def load(bench: Bench, row: dict[str, str]) -> Case:
    return Case(name_of(row), Points.read(bench.data / "places" / row["file"]), row["distance"],
                row["weight"])


def solve_models(bench: Bench, case: Case) -> list[object]:
    """The objectives of `--method lp` and of HiGHS."""
    if len(case.points) > MOST_MODEL_PAIRS / 10:
        return [None, None]
    distance = checks.metres(case.distance)
    pairs = case.points.conflicts(distance)
    if len(pairs) > MOST_MODEL_PAIRS:
        return [None, None]
    by_lp = case.solve(bench, "--method", "lp", "--time-limit", 2).run["objective"]
    if not bench.with_highs:
        return [by_lp, None]
    count, weights = len(case.points), case.weights
    rows = highs.sums_over(highs.clique_cover(pairs, count), count, at_most=1)
    solution = highs.solve(np.ones(count) if weights is None else weights, [rows], PEER_SECONDS)
    if solution.chosen is not None:
        checks.check_separated(case.points, solution.chosen, distance)
    return [by_lp, solution.objective or "none"]


def two_seconds(bench: Bench, row: dict[str, str]) -> Row:
    case = load(bench, row)
    auto, genetic, greedy = (
        case.solve(bench, "--threads", 1, "--time-limit", 2, "--method", method).run
        for method in ("auto", "genetic", "greedy"))
    cells = [auto["objective"], float(row["peer_best"]), genetic["objective"], greedy["objective"],
             *solve_models(bench, case)]
    for peer in "chils", "redumis":
        result = case.solve_by_peer(bench, peer)
        cells.append(result and (result.objective or "none"))
    require(all(cell <= auto["bound"] for cell in cells if isinstance(cell, (int, float))),
            "a peer beats the bound")
    return Row(cells, auto["objective"] >= float(row["peer_best"]))


def ten_seconds(bench: Bench, row: dict[str, str]) -> Row:
    case = load(bench, row)
    answer = case.solve(bench, "--threads", 2, "--time-limit", 10)
    run, peer_best = answer.run, float(row["peer_best"])
    plot = Plot(f"{case.points.path.stem}-{case.distance}", f"pack: {case.name}", "Sites",
                {"Best solution": answer.curve(), "Bound": answer.curve("bound"),
                 "Best peer after 10 s": [(0, peer_best), (10, peer_best)]})
    met = run["objective"] >= peer_best and run["gap"] < (0.05 if case.name in WIDE_GAPS else 0.02)
    undecided = met and run["objective"] == peer_best and not answer.proven
    return Row([run["objective"], f"{run['objective'] - peer_best:+.0f}", run["bound"],
                show_share(run["gap"]), show_seconds(run["seconds"])], None if undecided else met,
               [plot] if len(case.points) > 20_000 and run["gap"] > 0.002 else [])


def proof(bench: Bench, row: dict[str, str]) -> Row:
    case = load(bench, row)
    answer = case.solve(bench, "--time-limit", 60)
    run, peer = answer.run, case.solve_by_peer(bench, "struction")
    in_time = row["peer_proved"] != "1" or peer is None or run["seconds"] <= peer.seconds
    peer_time = peer and (show_seconds(peer.seconds) if peer.seconds < PEER_SECONDS
                          else f"no proof in {PEER_SECONDS} s")
    return Row([run["objective"], run["bound"], show_seconds(run["seconds"]), peer_time],
               answer.proven and in_time)


def million_points(bench: Bench, distance: str) -> Row:
    random = np.random.default_rng(1)
    xy = np.concatenate([random.uniform(0, 100_000, (500_000, 2)),
                         random.uniform(50_000, 51_000, (500_000, 2))])
    points = Points.write(bench.scratch / "million.csv", random.permutation(xy))
    answer = Case("", points, distance).solve(bench, "--time-limit", 10)
    run, process = answer.run, answer.process
    return Row([run["objective"], show_share(run["gap"]), show_seconds(process.wall_seconds),
                f"{process.peak_megabytes:.0f} MB"],
               run["gap"] < 0.05 and process.wall_seconds < 20 and process.peak_megabytes < 2000)


def tables(bench: Bench) -> Iterator[Table]:
    rows = bench.data_rows("places/pack.csv")
    yield Table("One thread, two seconds",
                "Target: with `--threads 1 --time-limit 2`, at least the best of CHILS, ReduMIS, "
                "OnlineMIS and struction after 10 s (the reference data's figure). The papers' "
                f"methods get 2 s too; the last three columns get {PEER_SECONDS} s and a ready "
                "graph. The integer programmes are run on the smaller graphs only.",
                ["Emplace", "Best peer, 10 s", "`genetic`", "`greedy`", "`lp`", "HiGHS", "CHILS",
                 "ReduMIS"], {name_of(row): partial(two_seconds, bench, row) for row in rows})
    yield Table("Two threads, ten seconds",
                "Target: a gap under 2% (5% for the airports at 250 km and the postcodes at "
                "100 km), and more than the best peer unless that is optimal. A row that only "
                "equals the peer, without a proof, gets no verdict.",
                ["Emplace", "Over the best peer", "Bound", "Gap", "Time"],
                {name_of(row): partial(ten_seconds, bench, row) for row in rows})
    yield Table("Proofs",
                "Target: a proof within 60 s, and as fast as struction where that has one.",
                ["Objective", "Bound", "Time", "struction"],
                {name_of(row): partial(proof, bench, row) for row in rows
                 if row["peer_proved"] == "1" or name_of(row) in WANTED_PROOFS})
    yield Table("A million points",
                "Half lie in a square of 100 km, half in one of 1 km. Target: with `--time-limit "
                "10`, a gap under 5%, and under 20 s and 2 GB for the whole process.",
                ["Sites", "Gap", "Whole process", "Memory"],
                {f"{distance} m apart": partial(million_points, bench, distance)
                 for distance in ("100", "250")})


SUITE = Suite("Pack", tables, peers=graph_peers.PEERS)
