"""This module sets two saved runs side by side, as A and B."""

from collections.abc import Iterator

from judge.common.units import format_bytes, format_limit
from judge.reports.document import Block, Heading, Paragraph, Table, Text, texts
from judge.reports.times import time_tables
from judge.results import Results, TestRecord
from judge.results.grid import CLOSE, Cell, Grid

_CAVEAT = (
    "A and B were timed apart, so this is not a paired comparison: a machine's speed can change "
    "twofold from hour to hour, and then every cell moves. To decide between two solutions, use "
    "the command compare."
)


def merged(a: Results, b: Results) -> Results:
    """Return one set of results, in which each solution's name and column say whose it is."""
    grids = {"A": Grid(a), "B": Grid(b)}
    names = dict.fromkeys(name for grid in grids.values() for name in grid.solutions)
    solutions = [
        x.model_copy(update={"name": f"{name} ({side})", "column": f"{x.column} ({side})"})
        for name in names
        for side, grid in grids.items()
        if (x := grid.solutions.get(name))
    ]
    runs = [
        run.model_copy(update={"solution": f"{run.solution} ({side})"})
        for side, results in (("A", a), ("B", b))
        for run in results.runs
    ]
    tests = [*(grids["A"].tests | grids["B"].tests).values()]
    suite = " and ".join(dict.fromkeys([a.suite, b.suite]))
    return Results(machine={}, suite=suite, solutions=solutions, tests=tests, runs=runs)


def _limits(test: TestRecord) -> str:
    return f"{format_limit(test.time_limit or 0)}, {format_bytes(test.memory_limit or 0)}"


def _facts(results: Results, grid: Grid) -> dict[str, str]:
    facts = {"suite": results.suite, "started": results.started}
    facts["complete"] = "yes" if results.complete else "no, it was interrupted"
    for key in results.machine:
        machines = results.machines.values() or [results.machine]
        facts[key] = ", ".join(dict.fromkeys(str(machine.get(key)) for machine in machines))
    facts |= {
        f"source of {x.name}": x.sha256[:12] or "not recorded" for x in grid.solutions.values()
    }
    facts |= {f"limits of {x.name}": _limits(x) for x in grid.tests.values()}
    return facts | {f"input of {x.name}": x.sha256[:12] for x in grid.tests.values()}


def _differences(a: Results, b: Results, grids: tuple[Grid, Grid]) -> Iterator[Block]:
    first, second = _facts(a, grids[0]), _facts(b, grids[1])
    rows = [
        texts(key, first.get(key, "absent"), second.get(key, "absent"))
        for key in first | second
        if first.get(key) != second.get(key)
        and not (key.startswith("input of") and not (first.get(key) and second.get(key)))
    ]
    yield Table("What differs between A and B", ["", "A", "B"], rows, prose=(1, 2))
    if any("not recorded" in facts.values() for facts in (first, second)):
        yield Paragraph("Where a source was not recorded, it may have changed unseen.")


def _has_moved(old: Cell, new: Cell) -> bool:
    if "-" in (old.figure, new.figure):
        return False
    return old.verdict != new.verdict or old.clearly_beats(new) or new.clearly_beats(old)


def _moved_cells(first: Grid, second: Grid) -> Iterator[Block]:
    shared = [
        x
        for x in first.cells
        if x in second.cells and "-" not in (first.cells[x].figure, second.cells[x].figure)
    ]
    rows = []
    for place in shared:
        old, new = first.cells[place], second.cells[place]
        if _has_moved(old, new):
            ratio = new.seconds / old.seconds if old.seconds and new.seconds else None
            change = Text(f"{ratio:.2f}", "bad" if ratio > 1 else "good") if ratio else Text("-")
            rows.append([*texts(*place, old.text, new.text), change])
    words = f"{len(rows)} of the {len(shared)} cells that both have moved"
    yield Heading("Cells that moved")
    if rows:
        yield Table(words, ["Solution", "Row", "A", "B", "B / A"], rows, prose=(1,), label="moved")
    yield Paragraph(
        ("" if rows else f"{words}. ")
        + f"A cell has moved if its verdict has, or if its times are over {CLOSE - 1:.0%} apart "
        "and their spreads do not overlap."
    )


def side_by_side(a: Results, b: Results) -> list[Block]:
    grids = Grid(a), Grid(b)
    tables = time_tables(Grid(merged(a, b)))
    return [Paragraph(_CAVEAT), *_differences(a, b, grids), *tables, *_moved_cells(*grids)]
