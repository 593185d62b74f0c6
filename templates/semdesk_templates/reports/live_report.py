"""What the three live workbooks share: one calculation for all their units, and the order of their sheets."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from semdesk_calc.arrays import Mask
from semdesk_calc.engine.book import Batch
from semdesk_calc.engine.calculation import Calculation
from semdesk_calc.engine.declarations import Role as UnitRole
from semdesk_calc.engine.given import Given, Layers
from semdesk_calc.engine.grid import Grid
from semdesk_calc.engine.notes import Note, Notebook
from semdesk_calc.engine.trace import trace
from semdesk_calc.market_time import day_date
from semdesk_calc.money import money_text
from semdesk_calc.problems import InputError, Progress
from semdesk_calc.settlement import Settlement
from semdesk_templates.reports.charts import keep_room
from semdesk_templates.reports.live_table import FIRST_ROW, LiveTable
from semdesk_templates.reports.notes import Notes, bears_on_reports, write_notes, write_opening
from semdesk_templates.reports.shared_inputs import SharedInputs
from semdesk_templates.reports.summary import ROUNDING, Layout, Line, LiveSummary, Table
from semdesk_templates.styles import money_format
from semdesk_templates.workbook import Book

HALF_HOURS = "Half-hours"
SHARED = "Change a market price or a unit's standing data on its own sheet, and it reaches every row."


@dataclass(frozen=True)
class LiveReport:
    title: str
    answers: Sequence[str]
    """The result in a sentence, for each currency."""
    tables: Sequence[Table]
    chart: Table
    """One of `tables`."""
    series: Sequence[str]
    """Some of its headings."""
    sheets: Sequence[LiveTable]
    about: Sequence[str]
    fixed_steps: Sequence[str]


def one_calculation(book: Book, settlement: Settlement, role: UnitRole, nothing: InputError) -> Calculation:
    """A single calculation for every unit in scope that has a role, and the units that those rest on."""
    figures, scope = settlement.book, settlement.scope
    days = ((figures.roster.roles & role.value) != 0) & scope.has_days(figures.calendar.days)
    days &= np.array([scope.has_unit(unit) for unit in figures.units])[:, None]
    if not days.any():
        raise nothing
    book.check_room(HALF_HOURS, FIRST_ROW - 1 + int((days * figures.calendar.day_lengths).sum()))
    batches = [batch for batch in figures.batches if days[batch.units].any()]
    rows = {name: np.concatenate([batch.rows_of(name) for batch in batches]) for name in batches[0].rows}
    joined = Batch(np.sort(np.concatenate([batch.units for batch in batches])), rows)
    return Calculation(Layers(Grid(figures, joined)), settlement.versions)


def without_and_with(calculation: Calculation, mod: str, results: Iterable[str]) -> tuple[Calculation, Calculation]:
    """A given result follows one version, and we cannot tell which, so it stands in neither."""
    size = calculation.grid.size
    own = calculation.departing(given={name: Given.nothing(size) for name in results})
    return own.departing(mods={mod: np.zeros(size, bool)}), own.departing(mods={mod: np.ones(size, bool)})


def change_text(subject: str, mod: str, line: Line, layout: Layout) -> str:
    """The line's totals are the subject without the modification, and with it."""
    before, after, change = layout.shown(line.totals)
    if math.isnan(change):
        return f"The change in {subject} cannot be totalled in {layout.measure}, because an input is missing."
    first, second, by = (money_text(amount, layout.measure) for amount in (before, after, abs(change)))
    part = " Some weeks are loaded only in part." if line.partial else ""
    if not change:
        return f"As exported, {subject} come to {first} with or without {mod}.{part}"
    way = "better" if change > 0 else "worse"
    return f"As exported, {subject} come to {first} without {mod} and {second} with it: {by} {way} for you.{part}"


def write_live(
    book: Book,
    report: LiveReport,
    shared: SharedInputs,
    results: Sequence[tuple[Calculation, Mapping[str, Mask]]],
    notebook: Notebook,
    rows: Mask,
    progress: Progress,
) -> list[Note]:
    """`results` are the figures that the workbook totals, under each version, and `rows` the half-hours it covers."""
    calculation, grid = shared.calculation, shared.calculation.grid
    sheets = [sheet for sheet in (*report.sheets, *shared.tables()) if sheet.length]
    for sheet in sheets:
        book.check_room(sheet.name, FIRST_ROW - 1 + sheet.length)
    rules = []
    for version, figures in results:
        notebook.read(version, figures)
        for name, reached in trace(version, figures).items():
            column = version.column(name)
            rules += [worked.rule for worked in column.worked if (worked.rows & reached & column.calculated).any()]
    notebook.read_units(calculation, rows)
    found = list(filter(bears_on_reports, notebook.notes()))
    days = grid.day[rows & grid.loaded]
    summary = LiveSummary(book, report.tables)
    write_opening(summary.sheet, report.title, report.answers, (day_date(days.min()), day_date(days.max())), found)
    summary.status([doubt for sheet in sheets for doubt in sheet.doubts()])
    _write_tables(summary, report)
    about, sources = [*report.about, ROUNDING], grid.book.figures.sources
    write_notes(book, Notes(about, calculation.versions, rules, found, sources, report.fixed_steps))
    cells, done = sum(sheet.length * len(sheet.columns) for sheet in sheets), 0

    def advance(written: int) -> None:
        nonlocal done
        done += written
        progress(done, cells, "Writing the workbook")

    for sheet in sheets:
        sheet.write(book, advance)
    return found


def _write_tables(summary: LiveSummary, report: LiveReport) -> None:
    written = [summary.table(report.tables[0])]
    room = keep_room(summary.sheet)
    written += map(summary.table, report.tables[1:])
    layout = report.chart.layout
    series = [(heading, layout.headings.index(heading) + 2) for heading in report.series]
    axis = money_format(layout.measure, cents=False) if layout.places == 2 else "#,##0"
    values = [
        layout.shown(line.totals)[column - 2]
        for line in report.chart.lines
        if not line.is_total
        for _, column in series
    ]
    title = report.chart.title if len(series) > 1 else f"{report.chart.title}: the {report.series[0].lower()}"
    room.draw(title, written[report.tables.index(report.chart)], series, axis, values)
