"""The performance page. A suite rewrites only the section between its own two marks.

The page is also the record: a case that is not run keeps the row and plots that it has there,
as long as the hardware and the table's columns are the same.
"""
import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path

from . import plots
from .model import Row, Suite, Table, show_cell

VERDICTS = {True: "met", False: "**missed**", None: ""}
FAILED = "**failed**"


def hardware() -> str:
    about = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", about.read_text() if about.exists() else "")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (f"{model[1] if model else platform.machine()}, {cores} cores, {memory:.0f} GB, "
            f"{platform.system()}")


def table_line(cells: Sequence[object]) -> str:
    return "| " + " | ".join(map(show_cell, cells)) + " |"


def row_line(table: Table, case: str, row: Row | None) -> str:
    """`row` is None for a case that failed."""
    if row is None:
        return table_line([case, *[""] * len(table.columns), FAILED])
    if len(row.cells) != len(table.columns):
        raise ValueError(f"{case} gives {len(row.cells)} cells for {len(table.columns)} columns")
    return table_line([case, *row.cells, VERDICTS[row.met]])


def header_line(table: Table) -> str:
    return table_line(["Case", *table.columns, "Target"])


class Section:
    def __init__(self, path: Path, name: str, suite: Suite, tables: Sequence[Table]) -> None:
        self.path, self.name, self.suite, self.tables = path, name, suite, tables
        self.marks = f"<!-- benchmark {name} -->", f"<!-- end of benchmark {name} -->"
        self.lines: dict[tuple[str, str], str] = {}  # by table title and case
        self.images: dict[str, dict[str, str]] = {table.title: {} for table in tables}
        earlier = self.split_page()[1]
        if hardware() in earlier:
            for table in tables:
                self.recall(table, earlier.partition(f"### {table.title}\n")[2].split("\n### ")[0])

    def split_page(self) -> tuple[str, str, str]:
        """The text before, in and after this section."""
        text = self.path.read_text(encoding="utf-8") if self.path.exists() else "# Performance\n"
        before, opening, rest = text.partition(self.marks[0])
        if not opening:
            return text.rstrip("\n") + "\n\n", "", "\n"
        inside, closing, after = rest.partition(self.marks[1])
        if not closing:
            raise ValueError(f"{self.path} lacks the line {self.marks[1]}")
        return before, inside, after

    def recall(self, table: Table, text: str) -> None:
        if header_line(table) not in text:
            return
        for line in text.splitlines():
            if line.startswith("| "):
                self.lines[table.title, line.split(" | ")[0][2:]] = line
            elif image := re.fullmatch(r"!\[(.*)\]\((.*)\)", line):
                self.images[table.title][image[2]] = image[1]

    def record(self, table: Table, case: str, row: Row | None) -> None:
        """Saves at once, so that an interrupted benchmark keeps what it measured."""
        self.lines[table.title, show_cell(case)] = row_line(table, case, row)
        for plot in row.plots if row else ():
            image = f"images/benchmark-{self.name}-{plot.name}.svg"
            plots.draw(plot, self.path.parent / image)
            self.images[table.title][image] = plot.title
        before, _, after = self.split_page()
        self.path.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_suffix(".draft")
        draft.write_text(before + self.text() + after, encoding="utf-8")
        draft.replace(self.path)

    def table_text(self, table: Table) -> str:
        rows = [self.lines.get((table.title, show_cell(case)),
                               row_line(table, case, Row([None] * len(table.columns))))
                for case in table.cases]
        met, missed, failed = (sum(row.endswith(f"| {verdict} |") for row in rows)
                               for verdict in (VERDICTS[True], VERDICTS[False], FAILED))
        judged = met + missed + failed
        tally = f" Met in {met} of {judged} measured." if judged > 1 else ""
        rule = table_line(["---", *["---:"] * len(table.columns), "---"])
        return "\n\n".join([
            f"### {table.title}", table.description + tally,
            "\n".join([header_line(table), rule, *rows]),
            *(f"![{title}]({image})" for image, title in self.images[table.title].items())])

    def text(self) -> str:
        return "\n\n".join([
            self.marks[0], f"## {self.suite.title}",
            f"Measured by `python3 -m tools.benchmark {self.name}` on {hardware()}.",
            *map(self.table_text, self.tables), self.marks[1]])
