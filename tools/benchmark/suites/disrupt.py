"""The worst case and the levels, beside HiGHS on a model of cliques and covering rows."""
from collections.abc import Iterator
from functools import partial

import numpy as np

from .. import checks, highs
from ..bench import Answer, Bench, require
from ..checks import Points
from ..model import Plot, Row, Suite, Table, show_seconds, show_share
from .all_commands import check_levels

Case = dict[str, str]
HIGHS_SECONDS = 20


def solve(bench: Bench, points: Points, distance: str, seconds: float) -> Answer:
    answer = bench.emplace("disrupt", points.path, "--distance", distance, "--time-limit", seconds)
    checks.check_separation_run(points, answer.run, disrupts=True)
    return answer


def solve_with_highs(points: Points, distance: float) -> highs.Solution:
    pairs = points.conflicts(distance)
    around = [[site] for site in range(len(points))]
    for first, second in pairs.tolist():
        around[first].append(second)
        around[second].append(first)
    rows = [highs.sums_over(highs.clique_cover(pairs, len(points)), len(points), at_most=1),
            highs.sums_over(around, len(points), at_least=1)]
    solution = highs.solve(np.ones(len(points)), rows, HIGHS_SECONDS, maximise=False)
    if solution.chosen is not None:
        checks.check_proper(points, solution.chosen, distance)
    return solution


def known(case: Case, column: str) -> float | str:
    return float(case[column]) if case[column] else "none"


def one_second(bench: Bench, case: Case) -> Row:
    points = Points.read(bench.data / "places" / case["file"])
    run = solve(bench, points, case["distance"], 1).run
    cells: list[object] = [run["objective"], run["bound"], known(case, "highs_best")]
    if bench.with_highs:
        peer = solve_with_highs(points, checks.metres(case["distance"]))
        require(peer.objective is None or run["bound"] <= peer.objective, "HiGHS beats the bound")
        cells += [peer.objective or "none", peer.bound or "none", show_seconds(peer.seconds)]
    else:
        cells += [None] * 3
    return Row(cells, run["objective"] <= float(case["highs_best"] or "inf"))


def thirty_seconds(bench: Bench, case: Case) -> Row:
    points = Points.read(bench.data / "places" / case["file"])
    answer = solve(bench, points, case["distance"], 30)
    run = answer.run
    early_bound = max(bound for seconds, bound in answer.curve("bound") if seconds <= 10)
    needs_proof = case["file"] == "zipcodes.csv" or case["highs_best"] == case["highs_bound"] != ""
    plot = Plot(f"{points.path.stem}-{case['distance']}", f"disrupt: {name_of(case)}", "Sites",
                {"Best solution": answer.curve(), "Bound": answer.curve("bound")})
    return Row([run["objective"], run["bound"], show_share(run["gap"]),
                show_seconds(run["seconds"]), early_bound, float(case["cover_lp"]),
                known(case, "highs_bound")],
               (answer.proven if needs_proof else run["gap"] < 0.05)
               and early_bound >= 0.99 * float(case["cover_lp"]),
               [] if run["seconds"] < 1 else [plot])


def many_points(bench: Bench) -> Row:
    answer = solve(bench, Points.read(bench.data / "places/uniform100000.csv"), "220", 10)
    run, megabytes = answer.run, answer.process.peak_megabytes
    return Row([run["objective"], run["bound"], show_seconds(run["seconds"]),
                f"{megabytes:.0f} MB"], run["seconds"] <= 11 and megabytes < 500)


def all_levels(bench: Bench, method: str) -> Row:
    points = Points.read(bench.data / "places/airports.csv")
    answer = bench.emplace("levels", points.path, "--distance", "50km", "--time-limit", 10,
                           "--method", method)
    run = answer.run
    check_levels(points, run)
    return Row([run["fewest"], run["most"], f"{run['objective']} of {run['bound']}",
                show_seconds(run["seconds"]), show_seconds(answer.process.wall_seconds)],
               answer.proven if method == "auto" else None)


def name_of(case: Case) -> str:
    return f"{case['file'].removesuffix('.csv')} at {case['distance']}"


def tables(bench: Bench) -> Iterator[Table]:
    cases = bench.data_rows("places/disrupt.csv")
    yield Table("In one second",
                "Target: with `--time-limit 1`, as few sites as HiGHS found in 60 s (the reference "
                f"data's figure). The last columns run HiGHS here, for {HIGHS_SECONDS} s.",
                ["Sites", "Bound", "HiGHS, 60 s", "HiGHS here", "Its bound", "Its time"],
                {name_of(case): partial(one_second, bench, case) for case in cases})
    yield Table("Proofs and gaps",
                "Target: with `--time-limit 30`, a proof for the airports at 50 km and the "
                "postcodes, and elsewhere a gap under 5%; after 10 s, a bound of at least 99% of "
                "the covering LP's. The last two columns are the reference data's.",
                ["Sites", "Bound", "Gap", "Time", "Bound at 10 s", "Covering LP",
                 "HiGHS's bound, 60 s"],
                {name_of(case): partial(thirty_seconds, bench, case) for case in cases})
    yield Table("100,000 points",
                "Target: a proper solution and a bound within `--time-limit 10`, in under 500 MB.",
                ["Sites", "Bound", "Time", "Memory"],
                {"uniform100000 at 220": partial(many_points, bench)})
    yield Table("Levels",
                "Target: `levels` settles every count for the airports at 50 km within 10 s. `lp` "
                "is the paper's stepwise procedure, given the same time.",
                ["Fewest", "Most", "Stable, of those not ruled out", "Search", "Whole process"],
                {method: partial(all_levels, bench, method) for method in ("auto", "lp")})


SUITE = Suite("Disrupt and levels", tables)
