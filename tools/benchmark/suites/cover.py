"""cover: Orange County beside the paper's methods, targets, polygons, and 100,000 demands."""
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.spatial import cKDTree

from .. import checks, spopt_peer
from ..bench import Answer, Bench, require
from ..checks import Floats, Points
from ..model import Plot, Row, Suite, Table, show_seconds, show_share

PAPER_SECONDS = (4, 12)
LARGE_SECONDS = 10
# The best known shares are given to six decimals.
ROUNDING = 5e-7


def disc_share(demands: Floats, weights: Floats | None, facilities: Floats, radius: float,
               demand_radius: float, lines: int) -> float:
    """Integrates each demand over level lines, along which the covered length is exact."""
    angles = np.pi * (np.arange(lines) + 0.5) / lines
    heights, half_widths = demand_radius * np.cos(angles), demand_radius * np.sin(angles)
    ranks = list(range(1, min(len(facilities), 8) + 1))
    shares = []
    for part in np.array_split(demands, 1 + len(demands) * lines // 200_000):
        offsets = facilities[cKDTree(facilities).query(part, k=ranks)[1]] - part[:, None]
        east, north = offsets[:, None, :, 0], offsets[:, None, :, 1]
        reach = np.sqrt(np.maximum(radius**2 - (north - heights[:, None])**2, 0))
        limit = half_widths[:, None]
        # Sorted apart, the starts and ends of intervals still make the same union.
        starts, ends = (np.sort(np.clip(east + side * reach, -limit, limit)) for side in (-1, 1))
        starts[..., 1:] = np.maximum(starts[..., 1:], ends[..., :-1])
        shares.append((ends - starts).sum(axis=2) @ half_widths / (2 * half_widths @ half_widths))
    return float(np.average(np.concatenate(shares), weights=weights))


@dataclass(frozen=True)
class Problem:
    bench: Bench
    points: Points
    radius: float
    demand_radius: float
    anywhere: bool

    def solve(self, *options: object, check: bool = True) -> Answer:
        weighted = "population" in self.points.columns
        answer = self.bench.emplace(
            "cover", self.points.path, "--radius", self.radius, "--demand-radius",
            self.demand_radius, *["--weight", "population"] * weighted,
            *["--anywhere"] * self.anywhere, *options)
        require(answer.run["bound"] >= answer.run["objective"], "the solution beats its bound")
        if check:
            self.check(answer, self.points.numbers("population") if weighted else None)
        return answer

    def check(self, answer: Answer, weights: Floats | None) -> None:
        run, demands = answer.run, self.points.xy
        plan = (np.array(run["locations"]) if self.anywhere
                else demands[self.points.rows_of(run["selected"])])
        require(len(plan) == run["count"], "the plan has the wrong size")
        if self.demand_radius:
            lines = 400 if len(demands) < 1000 else 24
            share = disc_share(demands, weights, plan, self.radius, self.demand_radius, lines)
        else:
            reached = cKDTree(plan).query(demands)[0] <= self.radius * (1 + checks.ROUNDING)
            share = float(np.average(reached, weights=weights))
        checks.require_close(run["objective"], share, 1e-5 if len(demands) < 1000 else 2e-4)

    def seconds_to_reach(self, share: float, full: Answer, *options: object) -> float | None:
        """Progress comes every 0.1 s, so shorter times are found by repeats with less work."""
        seconds = next((seconds for seconds, best in full.curve() if best >= share), None)
        work = 500
        while seconds is not None and seconds < 0.5 and work < full.run["work"]:
            run = self.solve(*options, "--work", work, check=False).run
            if run["objective"] >= share:
                return float(run["seconds"])
            work = int(1.5 * run["work"]) + 500
        return seconds


def orange_county(bench: Bench, name: str, anywhere: bool) -> Problem:
    return Problem(bench, Points.read(bench.data / "orange_county" / name), 3, 1, anywhere)


def best_known(bench: Bench, anywhere: bool, count: int, share: float) -> Row:
    problem = orange_county(bench, "tracts_miles.csv", anywhere)
    method = "nelder-mead" if anywhere else "genetic"
    own_options = ["--count", count]
    paper_options = [*own_options, "--method", method, *["--starts", 1_000_000] * anywhere]
    own = problem.solve(*own_options, "--time-limit", 1)
    own_seconds = problem.seconds_to_reach(share - ROUNDING, own, *own_options)
    limit = float(np.clip(110 * (own_seconds or 0), *PAPER_SECONDS))
    paper = problem.solve(*paper_options, "--time-limit", limit)
    paper_seconds = problem.seconds_to_reach(share - ROUNDING, paper, *paper_options)
    ratio = (paper_seconds or limit) / own_seconds if own_seconds else 0
    met = own_seconds is not None and ratio >= 100 and (anywhere or own.run["gap"] < 0.02)
    plot = Plot(f"{method}-{count}", f"Orange County, {count} facilities", "Covered share",
                {"auto": own.curve(), method: paper.curve()})
    return Row([share, own.run["objective"], show_share(own.run["gap"]),
                show_seconds(own_seconds) if own_seconds else "not reached",
                paper.run["objective"],
                show_seconds(paper_seconds) if paper_seconds else "not reached",
                f"{'' if paper_seconds else 'over '}{ratio:.0f}"],
               met, [plot] if count == 25 else [])


def full_cover(bench: Bench, anywhere: bool, published: int) -> Row:
    answer = orange_county(bench, "north_miles.csv", anywhere).solve("--target", 1,
                                                                     "--time-limit", 5)
    run = answer.run
    return Row([published, run["count"], run["count_bound"], show_seconds(run["seconds"])],
               run["count"] <= published and run["objective"] >= 1 - 1e-12)


def on_the_globe(bench: Bench, anywhere: bool) -> Row:
    options = ["--count", 15, "--time-limit", 1]
    plane = orange_county(bench, "tracts_miles.csv", anywhere).solve(*options).run["objective"]
    points = Points.read(bench.data / "orange_county" / "tracts_lonlat.csv")
    globe = bench.emplace("cover", points.path, "--weight", "population", "--radius", "3mi",
                          "--demand-radius", "1mi", *["--anywhere"] * anywhere, *options)
    difference = abs(globe.run["objective"] - plane) / plane
    return Row([plane, globe.run["objective"], f"{difference:.3%}"], difference <= 0.001)


def plain_cover(bench: Bench, count: int) -> Row:
    points = Points.read(bench.data / "orange_county" / "tracts_miles.csv")
    problem = Problem(bench, points, 3, 0, False)
    cells: list[object] = []
    for method in "auto", "lp":
        run = problem.solve("--count", count, "--method", method, "--time-limit", 5).run
        cells += [run["objective"], show_share(run["gap"]), show_seconds(run["seconds"])]
    rows, weights = np.arange(len(points)), points.numbers("population")
    peer = spopt_peer.solve(bench, points.matrix(rows, rows), count, 5, 3, weights)
    found = peer and peer["chosen"] and checks.covered_share(points, np.array(peer["chosen"]), 3,
                                                             weights)
    return Row([*cells, peer and f"{found or 0:.6f} in {show_seconds(peer['seconds'])}"])


def large(bench: Bench, demand_radius: float, anywhere: bool) -> Row:
    points = Points.read(bench.data / "places" / "uniform100000.csv")
    answer = Problem(bench, points, 1000, demand_radius, anywhere).solve(
        "--count", 200, "--time-limit", LARGE_SECONDS)
    run, megabytes = answer.run, answer.process.peak_megabytes
    return Row([run["objective"], show_share(run["gap"]), show_seconds(run["seconds"]),
                f"{megabytes:.0f} MB"], run["seconds"] <= 1.1 * LARGE_SECONDS and megabytes < 1000)


def tables(bench: Bench) -> Iterator[Table]:
    placements = {"tracts": False, "anywhere": True}
    yield Table("Orange County",
                "Targets: the best known share in 1 s, a hundred times sooner than the paper's "
                "method reaches it, and on tracts a gap under 2%. 577 tracts, `--radius 3 "
                "--demand-radius 1 --time-limit 1`. The paper's method is `genetic` on tracts and "
                f"`nelder-mead` anywhere, with {PAPER_SECONDS[0]} to {PAPER_SECONDS[1]} s, the "
                "same exact and incremental scoring, and all cores too.",
                ["Best known", "Share", "Gap", "Best known after", "Paper's method: share",
                 "Best known after", "Ratio"],
                {f"{row['placement']}, {row['p']}":
                 partial(best_known, bench, placements[row["placement"]], int(row["p"]),
                         float(row["best_known"]))
                 for row in bench.data_rows("orange_county/cover.csv")})
    yield Table("Full cover of the north",
                "Target: no more facilities than the paper needs. 131 tracts, `--target 1 "
                "--time-limit 5`.", ["Paper", "Facilities", "Proven at least", "Time"],
                {"tracts": partial(full_cover, bench, False, 10),
                 "anywhere": partial(full_cover, bench, True, 8)})
    yield Table("Longitude and latitude",
                "Target: the same share as in the plane, to 0.1%. Orange County, 15 facilities.",
                ["In the plane", "On the ellipsoid", "Difference"],
                {name: partial(on_the_globe, bench, free) for name, free in placements.items()})
    yield Table("Point demand", "Orange County with `--radius 3`, 5 s each. There is no target.",
                ["auto: share", "Gap", "Time", "lp: share", "Gap", "Time", "spopt"],
                {f"{count} facilities": partial(plain_cover, bench, count) for count in (10, 20)})
    yield Table("100,000 demands",
                "Target: within the time limit and 1 GB. `uniform100000.csv --count 200 --radius "
                f"1000 --time-limit {LARGE_SECONDS}`; discs have `--demand-radius 250`.",
                ["Share", "Gap", "Time", "Memory"],
                {f"{shape}, {'anywhere' if free else 'on sites'}": partial(large, bench, size, free)
                 for shape, size in (("points", 0), ("discs", 250)) for free in (False, True)})


SUITE = Suite("Cover", tables, peers=spopt_peer.PEER)
