"""The command line: python3 -m tools.benchmark, from the top of the source tree."""
import argparse
import importlib
import os
import pkgutil
import re
import sys
import tempfile
from pathlib import Path

from . import suites as suite_package
from .bench import Bench, Failure
from .model import Row, Suite
from .page import Section, header_line, row_line

ROOT = Path(__file__).resolve().parents[2]


def find_suites() -> dict[str, Suite]:
    return {module.name: importlib.import_module(f"{suite_package.__name__}.{module.name}").SUITE
            for module in pkgutil.iter_modules(suite_package.__path__)}


def parse_arguments(suites: dict[str, Suite]) -> argparse.Namespace:
    peers = {name: what for suite in suites.values() for name, what in suite.peers.items()}
    parser = argparse.ArgumentParser(
        prog="python3 -m tools.benchmark", description=sys.modules[__package__].__doc__,
        epilog="Most suites read the folder that EMPLACE_REFERENCE_DATA names. The exit status is "
               "1 if a program fails or an answer is wrong; a missed target is only reported.")
    parser.add_argument("suites", nargs="*", metavar="SUITE",
                        help=f"any of {', '.join(suites)}; default: all")
    parser.add_argument("--rows", default="", metavar="PATTERN",
                        help='only the cases whose "table: case" matches this regular expression')
    parser.add_argument("--list", action="store_true", help="name the cases, and run nothing")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=PATH",
                        help="an installed peer: " + "; ".join(
                            f"{name}, {what}" for name, what in peers.items()))
    parser.add_argument("--no-highs", action="store_true", help="leave out HiGHS, which is slow")
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "emplace",
                        help="default: build/emplace")
    parser.add_argument("--page", type=Path, default=ROOT / "docs" / "performance.md",
                        help="the page to update; default: docs/performance.md")
    arguments = parser.parse_args()
    for name in set(arguments.suites) - set(suites):
        parser.error(f"there is no suite {name}; choose from {', '.join(suites)}")
    arguments.peers = {}
    for name, _, path in (peer.partition("=") for peer in arguments.peer):
        if name not in peers or not path or not Path(path).exists():
            parser.error(f"--peer {name}={path} must give one of {', '.join(peers)} a real path")
        # Following links would lead out of a virtual environment.
        arguments.peers[name] = Path(path).absolute()
    if not arguments.list and not arguments.program.exists():
        parser.error(f"{arguments.program} is missing; build it first")
    return arguments


def run_suite(name: str, suite: Suite, bench: Bench, arguments: argparse.Namespace) -> list[bool]:
    """Whether each chosen case ran and passed its checks."""
    tables = list(suite.tables(bench))
    section = Section(arguments.page, name, suite, tables)
    passed = []
    for table in tables:
        cases = [case for case in table.cases
                 if re.search(arguments.rows, f"{table.title}: {case}")]
        if cases and not arguments.list:
            print(f"\n{suite.title}: {table.title}\n{header_line(table)}", flush=True)
        for case in cases:
            if arguments.list:
                print(f"{name}  {table.title}: {case}")
                passed.append(True)
                continue
            row: Row | None = None
            try:
                row = table.cases[case]()
            except Failure as failure:
                print(f"{case}: {failure}", file=sys.stderr)
            print(row_line(table, case, row), flush=True)
            section.record(table, case, row)
            passed.append(row is not None)
    return passed


def main() -> int:
    suites = find_suites()
    arguments = parse_arguments(suites)
    data = os.environ.get("EMPLACE_REFERENCE_DATA", "")
    passed = []
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.program.resolve(), Path(data).resolve(), Path(scratch),
                      arguments.peers, not arguments.no_highs)
        for name in arguments.suites or suites:
            if suites[name].needs_data and not data:
                print(f"Skipping {name}: EMPLACE_REFERENCE_DATA is not set.", file=sys.stderr)
            else:
                passed += run_suite(name, suites[name], bench, arguments)
    if not passed:
        print("No case was chosen; --list names them.", file=sys.stderr)
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
