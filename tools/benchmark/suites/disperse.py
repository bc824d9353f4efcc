"""disperse: partial sums, multiple types, max-min and max-sum against published results, and scale.

EMPLACE_MAX_MIN_SECONDS and EMPLACE_OPEN_SECONDS in the environment set the time limits of the
max-min rows that have a published proof, and of those that have none.
"""
import math
import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from .. import checks, spopt_peer
from ..bench import Answer, Bench, require
from ..checks import Floats, Points
from ..model import PUBLISHED, Plot, Row, Suite, Table, show_seconds, show_share

MAX_MIN_SECONDS = float(os.environ.get("EMPLACE_MAX_MIN_SECONDS", 20))
OPEN_SECONDS = float(os.environ.get("EMPLACE_OPEN_SECONDS", 6))
SCALE_SECONDS = 5
PEER_SECONDS = 10
BASELINE_FACTOR = 10
CLASSIC = ["max-min-min", "max-sum-min", "max-min-sum", "max-sum-sum"]
Published = dict[str, str]


def shape_of(objective: str, count: int) -> tuple[int, int]:
    """K and L of a classic objective."""
    _, outer, inner = objective.split("-")
    return (1 if outer == "min" else count), (1 if inner == "min" else count - 1)


def solve(bench: Bench, points: Points, shape: tuple[int, int, int], *options: object) -> Answer:
    """`shape` is p, K and L."""
    count, worst, nearest = shape
    answer = bench.emplace("disperse", points.path, "--count", count, "--objective", "partial-sum",
                           "--worst", worst, "--nearest", nearest, *options)
    chosen = points.rows_of(answer.run["selected"])
    require(len(chosen) == count, "the plan has the wrong size")
    checks.require_close(answer.run["objective"],
                         checks.partial_sum(points, chosen, worst, nearest))
    require(answer.run["bound"] >= answer.run["objective"], "the plan beats its bound")
    return answer


def random_points(bench: Bench, count: int, seed: int = 1) -> Points:
    return Points.write(bench.scratch / "sites.csv",
                        np.random.default_rng(seed).uniform(0, 1000, (count, 2)))


def swain(bench: Bench) -> Points:
    return Points.read(bench.data / "swain" / "sites.csv")


def swain_optima(bench: Bench) -> Row:
    points, proven, seconds = swain(bench), 0, []
    rows = bench.data_rows("swain/partial_sum.csv")
    for row in rows:
        answer = solve(bench, points, (int(row["p"]), int(row["K"]), int(row["L"])))
        require(abs(answer.run["objective"] - float(row["optimum"])) < 1e-5, f"not optimal: {row}")
        proven += answer.proven
        seconds.append(answer.run["seconds"])
    return Row([f"{proven} of {len(rows)} proven", show_seconds(sum(seconds))], proven == len(rows))


def prove_within(bench: Bench, sites: int | None, seconds: float, seed: int = 1) -> Row:
    points = random_points(bench, sites, seed) if sites else swain(bench)
    answer = solve(bench, points, (10, 2, 4), "--time-limit", seconds)
    return Row([f"gap {show_share(answer.run['gap'])}", show_seconds(answer.run["seconds"])],
               answer.proven)


def against_baseline(bench: Bench, sites: int | None, shape: tuple[int, int, int]) -> Row:
    points = random_points(bench, sites) if sites else swain(bench)
    answer = solve(bench, points, shape, "--threads", 1)
    seconds = answer.run["seconds"]
    heuristic = solve(bench, points, shape, "--method", "interchange").run["objective"]
    cells = [answer.run["objective"], heuristic, show_seconds(seconds)]
    if "psum_baseline" not in bench.peers:
        return Row([*cells, None, None])
    table = bench.scratch / "baseline.csv"
    np.savetxt(table, np.column_stack([np.arange(len(points)), points.xy]), fmt="%.17g",
               delimiter=",", header="id,x,y", comments="")
    peer = bench.measure(bench.peers["psum_baseline"], table, *shape,
                         timeout=max(2, 1.5 * BASELINE_FACTOR * seconds))
    if not peer.timed_out:
        checks.require_close(answer.run["objective"], float(peer.stdout.split()[1]), 1e-6)
    over = "over " if peer.timed_out else ""
    factor = peer.wall_seconds / seconds
    return Row([*cells, over + show_seconds(peer.wall_seconds), f"{over}{factor:,.0f}"],
               answer.proven and factor >= BASELINE_FACTOR)


def paper_repulsions(types: int) -> Floats:
    """Table 1 of Curtin and Church."""
    given = {1: [[1]], 2: [[0.2, 0.4], [0.4, 0.6]],
             3: [[0.2, 0.3, 0.4], [0.3, 0.5, 0.6], [0.4, 0.6, 0.7]]}
    alike = 1000 if types == 9 else 0.5
    return np.array(given.get(types) or [[1 / abs(row - column) if row != column else alike
                                          for column in range(types)] for row in range(types)])


def write_types(path: Path, count: int, repulsions: Floats) -> None:
    """The facilities are shared out evenly."""
    names = range(len(repulsions))
    rows = [["type", "count", *(f"t{name}" for name in names)]]
    rows += [[f"t{name}", str(len(range(name, count, len(names)))), *map(repr, row)]
             for name, row in zip(names, repulsions.tolist())]
    path.write_text("".join(",".join(row) + "\n" for row in rows))


def multiple_types(bench: Bench, objective: str) -> Row:
    points, table = random_points(bench, 25), bench.scratch / "types.csv"
    runs = []
    for count, types in ((p, t) for p in range(2, 11) for t in range(1, min(p, 9) + 1)):
        repulsions = paper_repulsions(types)
        write_types(table, count, repulsions)
        run = bench.emplace("disperse", points.path, "--types", table, "--objective", objective,
                            "--time-limit", 10).run
        chosen, kinds = points.rows_of(run["selected"]), [int(name[1:]) for name in run["types"]]
        require(sorted(kinds) == sorted(at % types for at in range(count)), "wrong types")
        weighted = points.matrix(chosen, chosen) * repulsions[np.ix_(kinds, kinds)]
        worst, nearest = shape_of(objective, count)
        scores = np.sort(weighted, axis=1)[:, 1:nearest + 1].sum(axis=1)
        checks.require_close(run["objective"], np.sort(scores)[:worst].sum())
        runs.append(run)
    proven = sum(run["status"] == "optimal" for run in runs)
    seconds = [run["seconds"] for run in runs]
    return Row([f"{proven} of {len(runs)}", show_seconds(sum(seconds)), show_seconds(max(seconds))],
               proven == len(runs))


def tsplib(bench: Bench, row: Published) -> Points:
    return Points.read(bench.data / "tsplib" / f"{row['instance']}.csv")


def rounded(distance: float, row: Published) -> int:
    return math.ceil(distance - 1e-9) if row["rounding"] == "up" else math.floor(distance + 0.5)


def max_min(bench: Bench, rows: list[Published]) -> Row:
    points, cells, met = tsplib(bench, rows[0]), {}, True
    for row in rows:
        allowed = float(row["published_seconds"]) / 100
        answer = solve(bench, points, (int(row["p"]), 1, 1), "--time-limit", MAX_MIN_SECONDS)
        value, bound = (rounded(answer.run[key], row) for key in ("objective", "bound"))
        ours = (show_seconds(answer.run["seconds"]) if answer.proven
                else f"{value:,} to {bound:,} after {MAX_MIN_SECONDS:g} s")
        differs = "" if value <= int(row["lower"]) <= bound else f"; {value:,}, not {row['lower']}"
        cells[row["p"]] = f"{ours} ({float(row['published_seconds']):,.0f} s{differs})"
        met = met and answer.proven and answer.run["seconds"] <= allowed
    return Row([cells.get(count, "") for count in ("5", "10", "15", "20")], met)


def open_max_min(bench: Bench, row: Published) -> Row:
    answer = solve(bench, tsplib(bench, row), (int(row["p"]), 1, 1), "--time-limit", OPEN_SECONDS)
    value, bound = (rounded(answer.run[key], row) for key in ("objective", "bound"))
    gains = [word for word, gained in [("better plan", value > int(row["lower"])),
                                       ("better bound", bound < int(row["upper"]))] if gained]
    return Row([int(row["lower"]), int(row["upper"]), value, bound,
                show_seconds(answer.run["seconds"]),
                "closed" if answer.proven or value == bound else ", ".join(gains)])


def max_sum(bench: Bench, rows: list[Published]) -> Row:
    matched = proven = seconds = 0
    for row in rows:
        count = int(row["p"])
        answer = solve(bench, tsplib(bench, row), (count, count, count - 1))
        matched += abs(answer.run["objective"] / 2 / float(row["pair_sum"]) - 1) <= 1e-6
        proven += answer.proven
        seconds += answer.run["seconds"]
    published = sum(float(row["published_seconds"]) for row in rows)
    return Row([len(rows), matched, proven, show_seconds(seconds), show_seconds(published)],
               matched == proven == len(rows) and seconds < published)


def against_programmes(bench: Bench, count: int) -> Row:
    points = swain(bench)
    ours = solve(bench, points, (count, 1, 1)).run
    paper = solve(bench, points, (count, 1, 1), "--method", "lp", "--time-limit", PEER_SECONDS).run
    cells = [f"{run['objective']:.6g} in {show_seconds(run['seconds'])}" for run in (ours, paper)]
    every = np.arange(len(points))
    peer = spopt_peer.solve(bench, points.matrix(every, every), count, PEER_SECONDS)
    if peer is None:
        return Row([*cells, None])
    value = checks.partial_sum(points, np.array(peer["chosen"])) if peer["chosen"] else math.nan
    return Row([*cells, f"{value:.6g} in {show_seconds(peer['seconds'])}"])


def at_scale(bench: Bench, sites: int, count: int, objective: str) -> Row:
    shape = (count, *(shape_of(objective, count) if objective in CLASSIC else (count // 10, 4)))
    answer = solve(bench, random_points(bench, sites), shape, "--time-limit", SCALE_SECONDS)
    run = answer.run
    plot = Plot(f"{objective}-{sites}", f"{objective}, {count:,} of {sites:,} sites", "Objective",
                {"Best plan": answer.curve(), "Bound": answer.curve("bound")})
    return Row([run["objective"], run["bound"], show_share(run["gap"]),
                show_seconds(run["seconds"]), round(answer.process.peak_megabytes)],
               run["seconds"] <= 1.1 * SCALE_SECONDS,
               [plot] if objective == "max-min-min" and not answer.proven else [])


def partial_sum_tables(bench: Bench) -> Iterator[Table]:
    yield Table(
        "Partial sums", "Swain's 55 sites, and 1,000 random ones. With p = 10, K = 2, L = 4 the "
        "paper took 195 s on the former; the targets are proofs in 0.5 s and in 10 s.",
        ["Result", "Time"],
        {"Swain, every known optimum": partial(swain_optima, bench),
         "Swain, 10, 2, 4": partial(prove_within, bench, None, 0.5),
         **{f"1,000 sites (seed {seed}), 10, 2, 4": partial(prove_within, bench, 1000, 10, seed)
            for seed in (1, 2)}})
    shapes = [(9, 2, 2), (9, 9, 4), (10, 1, 1), (10, 2, 4), (10, 5, 5), (10, 1, 9), (10, 10, 9)]
    yield Table(
        "Partial sums against the paper's methods", "p, K and L on one thread. The baseline is "
        "the paper's branch and bound; the target is ten times its speed.",
        ["Optimum", "`interchange`", "Emplace", "Baseline", "Times faster"],
        {f"{name}, {', '.join(map(str, shape))}": partial(against_baseline, bench, sites, shape)
         for name, sites in [("Swain", None), ("60 random sites", 60)] for shape in shapes})
    yield Table(
        "Multiple types", "The experiment of Curtin and Church on 25 random sites: p from 2 to 10, "
        "1 to 9 types, their repulsions, `--time-limit 10`.", ["Proven", "In all", "Longest"],
        {objective: partial(multiple_types, bench, objective) for objective in CLASSIC})


def tables(bench: Bench) -> Iterator[Table]:
    yield from partial_sum_tables(bench)
    rows = bench.data_rows("tsplib/_max_min.csv")
    closed = [row for row in rows if row["proven"] == "1"]
    yield Table(
        "Max-min", "Time to a proof, with Contardo's (2020, other machines) in brackets. The "
        "target is a hundredth of it.", [f"p = {count}" for count in (5, 10, 15, 20)],
        {name: partial(max_min, bench, [row for row in closed if row["instance"] == name])
         for name in dict.fromkeys(row["instance"] for row in closed)})
    yield Table(
        "Max-min, open instances", f"`--time-limit {OPEN_SECONDS:g}`, rounded as published.",
        ["Published plan", "Published bound", "Plan", "Bound", "Time", "Gain"],
        {f"{row['instance']}, p = {row['p']}": partial(open_max_min, bench, row)
         for row in rows if row not in closed})
    yield Table(
        "Max-min against integer programmes", f"Swain's sites, with {PEER_SECONDS} s for each.",
        ["Emplace", "`--method lp`", "spopt"], {"p = 5": partial(against_programmes, bench, 5)})
    sums = bench.data_rows("tsplib/_max_sum.csv")
    yield Table(
        "Max-sum", "The instances of Spiers, Bui and Loxton (2023), matched to 1e-6.",
        ["Instances", "Matched", "Proven", "Emplace", PUBLISHED],
        {name: partial(max_sum, bench, [row for row in sums if row["proven"] == flag])
         for name, flag in [("proven by them", "1"), ("left open by them", "0")]})
    yield Table(
        "Many facilities", f"Random sites, `--time-limit {SCALE_SECONDS}`. The partial sum has "
        "K = p / 10 and L = 4.", ["Objective", "Bound", "Gap", "Time", "Peak MB"],
        {f"{count:,} of {sites:,}, {name}": partial(at_scale, bench, sites, count, name)
         for sites, count in [(1000, 200), (100_000, 1000)] for name in [*CLASSIC, "partial-sum"]})


SUITE = Suite("Disperse", tables,
              peers={"psum_baseline": "a built psum_baseline program", **spopt_peer.PEER})
