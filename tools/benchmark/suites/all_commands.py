"""What every command promises: threads, time limits, a quick start, and growth with the input.

The sites are seeded random points with one to each unit of area.
"""
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .. import checks
from ..bench import Answer, Bench, require
from ..checks import Points
from ..model import Plot, Row, Suite, Table, show_seconds

Run = dict[str, Any]
THREAD_SECONDS = 4
SMALL_SITES = 50


def check_levels(points: Points, run: Run) -> None:
    for level in run["levels"]:
        if level["stable"] and level.get("selected"):
            require(len(level["selected"]) == level["count"], "a witness has the wrong size")
            checks.check_proper(points, points.rows_of(level["selected"]), run["distance"])


def check_disperse(points: Points, run: Run) -> None:
    checks.require_close(run["objective"],
                         checks.partial_sum(points, points.rows_of(run["selected"])))


def check_cover(points: Points, run: Run) -> None:
    checks.require_close(run["objective"], checks.covered_share(
        points, points.rows_of(run["selected"]), run["radius"]))


@dataclass(frozen=True)
class Command:
    name: str
    hard_options: str  # no proof within seconds on `hard_sites` points
    hard_sites: int
    small_options: str
    check: Callable[[Points, Run], None]

    def solve(self, bench: Bench, sites: int, options: str) -> Answer:
        points = Points.write(bench.scratch / "sites.csv",
                              np.random.default_rng(1).uniform(0, sites**0.5, (sites, 2)))
        answer = bench.emplace(self.name, points.path, *options.split())
        self.check(points, answer.run)
        return answer


COMMANDS = [
    Command("pack", "--distance 2.5", 10_000, "--distance 1.5", checks.check_separation_run),
    Command("disrupt", "--distance 2.5", 10_000, "--distance 1.5",
            partial(checks.check_separation_run, disrupts=True)),
    Command("levels", "--distance 2.5", 3_000, "--distance 1.5", check_levels),
    Command("disperse", "--count 100", 10_000, "--count 5", check_disperse),
    Command("cover", "--count 100 --radius 6", 10_000, "--count 5 --radius 1.5", check_cover),
]


def two_threads(bench: Bench, command: Command) -> Row:
    one, two = (command.solve(bench, command.hard_sites, f"{command.hard_options} --threads "
                              f"{threads} --time-limit {THREAD_SECONDS}") for threads in (1, 2))
    rates = [answer.run["work"] / answer.run["seconds"] for answer in (one, two)]
    plot = Plot(command.name, f"{command.name} {command.hard_options}", "Sites", {
        "One thread": one.curve(), "Two threads": two.curve(),
        "Bound, two threads": two.curve("bound")})
    return Row([round(rates[0]), round(rates[1]), f"{rates[1] / rates[0]:.2f}"],
               rates[1] >= 1.7 * rates[0], [plot] if command.name == "pack" else [])


def time_limits(bench: Bench, command: Command) -> Row:
    cells, met = [], True
    for scale, limit in (1, 0.5), (1, 3), (10, 1):
        answer = command.solve(bench, scale * command.hard_sites,
                               f"{command.hard_options} --time-limit {limit}")
        cells.append(show_seconds(answer.run["seconds"]))
        met &= answer.run["seconds"] <= limit + max(0.1 * limit, 0.2)
    return Row(cells, met)


def small_problem(bench: Bench, command: Command) -> Row:
    answers = [command.solve(bench, SMALL_SITES, command.small_options) for _ in range(9)]
    seconds = statistics.median(answer.process.wall_seconds for answer in answers)
    return Row([f"`{command.small_options}`", answers[0].run["status"], show_seconds(seconds),
                f"{answers[0].process.peak_megabytes:.0f} MB"], seconds < 0.15)


def growth(bench: Bench, command: Command) -> Row:
    small, large = (command.solve(bench, sites, f"{command.hard_options} --work 1").process
                    for sites in (20_000, 200_000))
    return Row([f"{show_seconds(process.wall_seconds)}, {process.peak_megabytes:.0f} MB"
                for process in (small, large)] + [f"{large.wall_seconds / small.wall_seconds:.1f}"])


def tables(bench: Bench) -> Iterator[Table]:
    def cases(measure: Callable[[Bench, Command], Row]) -> dict[str, Callable[[], Row]]:
        return {command.name: partial(measure, bench, command) for command in COMMANDS}

    problems = "; ".join(f"`{command.name} {command.hard_options}` on {command.hard_sites:,}"
                         for command in COMMANDS)
    yield Table("Two threads",
                f"Target: 1.7 times the work of one thread. Each run has {THREAD_SECONDS} s on "
                f"random points, one to each unit of area: {problems}.",
                ["Work per second, one thread", "Two threads", "Ratio"], cases(two_threads))
    yield Table("Time limits",
                "Target: the search ends within 10% or 0.2 s of its limit. The same problems, on "
                "all cores.", ["Limit 0.5 s", "Limit 3 s", "Limit 1 s, ten times the sites"],
                cases(time_limits))
    yield Table("A small problem",
                f"Target: under 0.15 s as a whole process. The median of nine, on {SMALL_SITES} "
                "random points.", ["Options", "Status", "Time", "Memory"], cases(small_problem))
    yield Table("Ten times the input",
                "The whole process up to a first solution and bound (`--work 1`), with the options "
                "and density of the first table. There is no target.",
                ["20,000 sites", "200,000 sites", "Ratio of times"], cases(growth))


SUITE = Suite("All commands", tables, needs_data=False)
