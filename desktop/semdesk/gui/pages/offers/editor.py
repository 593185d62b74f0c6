"""One kind of submission: its grid, checked at each key stroke, with the ways to start and save it."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QWidget

from semdesk.actions.offer_grids import STARTS, Grid, Start, first_grid, save_table, start_grid, without_closed
from semdesk.actions.offer_review import Review, review_grid
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.text import ElidedLabel, counted, day_text
from semdesk.gui.kit.widgets import GAP, Badge, Card, button, column, holding, row, split
from semdesk.gui.pages.offers.bench import TITLES, Bench
from semdesk.gui.pages.offers.review_view import ReviewView
from semdesk.gui.pages.offers.sheet import Sheet, rows_of, with_heading
from semdesk_calc.problems import InputError, Problem, Progress, Severity, errors_in
from semdesk_calc.submissions.records import Kind

_START = "start from "


class Editor(QWidget):
    reviewed = Signal()
    save_asked = Signal()
    table_asked = Signal()

    def __init__(self, kind: Kind, bench: Bench) -> None:
        super().__init__()
        self.kind, self._bench, self._run = kind, bench, bench.page.run
        self.sheet, self._beside, self.problems = Sheet(kind, bench), column(), ProblemList()
        self.review: Review | None = None
        self._saved: Sequence[Sequence[str]] | None = None
        self._to_fill, self._first_source = False, ""
        self.hint, self.verdict, self.state = ElidedLabel(role="muted"), Badge(), Badge()
        self.hint.setContentsMargins(6, 0, 0, 0)
        self._trim = button("Drop what is closed", self._drop_closed)
        self._save = button("Save the file", self.save_asked.emit, primary=True)
        self._trim.hide()
        self._problems_card = Card("", self.problems)
        self._problems_card.setFixedHeight(self.fontMetrics().height() * 6 + GAP * 2)
        self._problems_card.hide()
        left = column(Card("", self.sheet), self._problems_card, gap=GAP)
        whole = column(self._tools(), split(holding(left), holding(self._beside), sizes=(67, 33)))
        whole.setStretch(1, 1)
        self.setLayout(whole)
        self.sheet.edited.connect(self.check)
        self.sheet.selectionModel().currentRowChanged.connect(self._follow)
        self.problems.chosen.connect(self._go_to_problem)

    def _tools(self) -> QHBoxLayout:
        self.starts = QMenu(self)
        for start in STARTS[self.kind]:
            self.starts.addAction(start.value, partial(self._start, start))
        if self.kind is not Kind.TECHNICAL:
            self.starts.addAction("A table in Excel or CSV…", self.table_asked.emit)
        self.starts.addAction("An empty grid", lambda: self.sheet.replace([], f"{_START}an empty grid"))
        start_from, stack = QPushButton("Start from   "), self.sheet.undo_stack
        start_from.setMenu(self.starts)
        undo, redo = button("Undo", partial(self._step, stack.undo)), button("Redo", partial(self._step, stack.redo))
        for each, signal in ((undo, stack.canUndoChanged), (redo, stack.canRedoChanged)):
            each.setEnabled(False)
            signal.connect(each.setEnabled)
        edits = (button("Add a row", self.sheet.add_row), button("Delete rows", self.sheet.delete_rows), undo, redo)
        tools = row(start_from, *edits, self._trim, self.hint, self.verdict, self.state, gap=6)
        tools.setStretchFactor(self.hint, 1)
        tools.addWidget(button("Keep a draft…", self._keep_draft))
        tools.addWidget(self._save)
        return tools

    @cached_property
    def views(self) -> ReviewView:
        """Made when first needed: five charts at once would stall the window."""
        self._beside.addWidget(views := ReviewView(self.kind))
        views.show()
        return views

    @property
    def grid(self) -> Grid:
        return self.sheet.as_grid()

    @property
    def can_save(self) -> bool:
        return not self.sheet.is_empty and (self.sheet.dirty or self._saved is None or self.grid.rows != self._saved)

    def begin(self) -> None:
        """Give up whatever is there, for what is in force for the chosen unit and day."""
        self.sheet.day, self._saved, self.review = self._bench.day, None, None
        self.sheet.load([])
        self.take_desk()

    def take_desk(self) -> None:
        """The workspace or the clock has changed. Only a grid that nobody has touched is filled again."""
        if self._untouched:
            self.sheet.day = self._bench.day
        self.sheet.show_used_columns()
        self._to_fill = True
        if self.isVisible():
            self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def put(self, grid: Grid) -> None:
        self.sheet.day = self._bench.day
        self.sheet.replace(rows_of(grid), _START + grid.source)
        self.check()

    def mark_saved(self, grid: Grid) -> None:
        """Whatever was typed while `grid` was being saved is still to save."""
        self._saved = grid.rows
        if self.grid.rows == grid.rows:
            self.sheet.mark_saved()
        else:
            self.sheet.undo_stack.resetClean()
        self._show_state()

    def allow_saving_again(self) -> None:
        """The file that was saved has been withdrawn, or would now come out differently."""
        self._saved = None

    def check(self) -> None:
        bench = self._bench
        if bench.unit:
            work = partial(review_grid, bench.desk, self.grid, bench.unit, bench.now())
            self._run("", work, self._show, self._show_problems, key=f"check {self.kind}")

    @property
    def _untouched(self) -> bool:
        return not self.sheet.undo_stack.count() and not self.sheet.dirty and self._saved is None

    def _catch_up(self) -> None:
        fill, self._to_fill = self._to_fill, False
        if not (fill and self._untouched):
            self.check()
            return
        bench = self._bench
        work = partial(first_grid, bench.desk, self.kind, bench.unit, bench.day, bench.now())

        def show(grid: Grid) -> None:
            if self._untouched:
                if rows_of(grid) != [{key: cells[key] for key in grid.headings} for cells in self.sheet.rows()]:
                    self.sheet.load(rows_of(grid))
                self._first_source = grid.source
            self.check()

        self._run("", lambda _: work(), show, key=f"start {self.kind}")

    def _start(self, start: Start) -> None:
        bench = self._bench
        work = partial(start_grid, bench.desk, self.kind, bench.unit, bench.day, start, bench.now())
        refuse = partial(dialogs.show_problems, self, "There is nothing to start from")
        self._run("", lambda _: work(), self.put, refuse, key=f"start {self.kind}")

    def _say_source(self) -> None:
        stack = self.sheet.undo_stack
        steps = (stack.text(at) for at in reversed(range(stack.index())))
        source = next((step.removeprefix(_START) for step in steps if step.startswith(_START)), self._first_source)
        if self.kind is Kind.TECHNICAL:
            self.hint.setText(f"Holds from {day_text(self.sheet.day)}, once saved.")
        else:
            self.hint.setText(f"Started from {source}." if source else "Nothing is in force.")

    def _drop_closed(self) -> None:
        self.sheet.finish_typing()
        desk, grid, at = self._bench.desk, self.grid, self._bench.now()

        def work(_: Progress) -> Grid:
            kept = without_closed(desk, grid, at)
            if not kept.rows:
                raise InputError.of("Every gate for these rows has closed.", fix="Choose a later trading day.")
            if kept == grid:
                raise InputError.of("Some rows cannot be read, or their times clash.", fix="Mend those first.")
            return kept

        def show(kept: Grid) -> None:
            if self.grid == grid:
                self.sheet.replace(rows_of(kept), "drop what is closed")

        self._run("", work, show, partial(dialogs.show_problems, self, "Nothing was dropped"), key="trim")

    def _keep_draft(self) -> None:
        grid, session = self.grid, self._bench.page.session
        name = f"{TITLES[self.kind].lower().replace(' ', '-')}-{grid.day}.csv"
        if path := dialogs.save_file(self, "Keep the rows as a table", name, "CSV table (*.csv)"):
            said = partial(_say_kept, session.say, path)
            self._run("Keeping the draft", lambda _: save_table(grid, path), said, writes=True)

    def _step(self, step: Callable[[], None]) -> None:
        self.sheet.finish_typing()
        step()

    def _show(self, review: Review) -> None:
        self.review = review
        self.sheet.mark(review.grid, review.checked.problems)
        self.views.show_review(review, self.sheet.currentIndex().row())
        self._trim.setVisible(review.late)
        self._say_source()
        self._show_problems(review.checked.problems)
        self.reviewed.emit()

    def _show_problems(self, problems: Sequence[Problem]) -> None:
        self.problems.set_problems(map(with_heading, problems))
        self._problems_card.setVisible(bool(problems))
        self._show_state()
        warnings = sum(problem.severity is Severity.WARNING for problem in problems)
        if errors := len(errors_in(problems)):
            self.verdict.say(counted(errors, "error"), "bad")
        elif warnings:
            self.verdict.say(counted(warnings, "warning"), "warning")
        else:
            self.verdict.say("" if self.sheet.is_empty else "Checks pass", "good")

    def _show_state(self) -> None:
        can_save = self.can_save
        saved = not can_save and not self.sheet.is_empty
        self.state.say(*(("Not saved", "warning") if self.sheet.dirty else ("Saved" if saved else "", "accent")))
        self._save.setEnabled(can_save)

    def _follow(self, index: QModelIndex) -> None:
        self.views.curves.follow(index.row())

    def _go_to_problem(self, problem: Problem) -> None:
        if problem.place.line and not problem.place.file:
            keys = {each.heading: each.key for each in self.sheet.columns}
            self.sheet.go_to(problem.place.line - 1, keys.get(problem.place.column, "unit"))


def _say_kept(say: Callable[[str, Path], None], path: Path, _: None) -> None:
    say(f"Kept the rows in {path.name}. No file for the operator was built.", path)
