"""The Meter data page: load, plot, check and build SEM-MDP files, or open and validate somebody else's."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from semdesk.actions.meter import build_meter_files, preview_meter_file
from semdesk.actions.meter_data import MeterData, OpenedFile, open_meter_file
from semdesk.actions.meter_files import Built
from semdesk.actions.meter_inputs import MeterInputs, load_meter_inputs
from semdesk.actions.offer_settings import pack_path
from semdesk.actions.template import save_template
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.table import Table
from semdesk.gui.kit.text import counted, day_text
from semdesk.gui.kit.widgets import GAP, Card, Choice, button, column, holding, row, split
from semdesk.gui.pages.meter.day_view import CHECK, DayView
from semdesk.gui.pages.meter.header_cards import BuildCard, HeaderCard
from semdesk.gui.pages.meter.headlines import Headlines
from semdesk.gui.session import Session
from semdesk.gui.workspace_jobs import looks_like_workspace
from semdesk_calc.meter.checks import check_password, check_sender
from semdesk_calc.problems import Problem, Progress

_COLUMNS = [
    Column("day", "Day", Kind.DAY),
    Column("unit", "Unit", stretch=True),
    Column("periods", "Half-hours"),
    Column("total", "Net", Kind.NUMBER, "MWh", missing="incomplete", help="QM"),
    CHECK,
]
_DAYS_AT_FIRST = 7


class MeterPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Meter data")
        self._files: Sequence[Path] = ()
        """Tables to use in place of the workspace's meter data. They are not imported."""
        self._message: Path | None = None
        self._inputs: MeterInputs | None = None
        self.data = MeterData()
        self.first_day, self.last_day = Choice("First day"), Choice("Last day")
        self.first_day.chosen.connect(lambda: self._choose_days(self.first_day))
        self.last_day.chosen.connect(lambda: self._choose_days(self.last_day))
        self._days = holding(row(self.first_day, "to", self.last_day))
        self._again, self._close = button("Read again", self.reload), button("Close", lambda: self._use())
        self._starts = holding(row(self._days, self._again, self._close, *self._start_buttons(primary=False)))
        self.tools.addWidget(self._starts)
        self.headlines = Headlines()
        self.table, self.day_view = Table(_COLUMNS, empty_text="No meter data could be read."), DayView()
        self.problems = ProblemList()
        self._problems_card = Card("Problems", self.problems)
        self.build_card, self.header_card = BuildCard(session.preferences, self._build), HeaderCard()
        self._lay_out()
        self.table.row_chosen.connect(self._show_day)
        self.problems.chosen.connect(self._go_to_problem)
        self.build_card.edited.connect(self._preview)
        self.day_view.tabs.currentChanged.connect(self._preview)

    def _lay_out(self) -> None:
        self._left = column(Card("Units and days", self.table), self.build_card, self.header_card, gap=GAP)
        self._left.setStretch(0, 1)
        self._right = column(self.day_view, self._problems_card, gap=GAP)
        self._right.setStretch(0, 3)
        for card in (self._problems_card, self.build_card, self.header_card):
            card.hide()
        self.body.addWidget(self.headlines)
        self.body.addWidget(split(holding(self._left), holding(self._right), sizes=(9, 11)), 1)

    def _start_buttons(self, primary: bool) -> list[QWidget]:
        return [
            button("Load a table…", self._load_tables, primary=primary),
            button("Open a meter file…", self._open_message),
            *([button("Save a template…", self._save_template)] if primary else []),
        ]

    def refresh(self) -> None:
        self._again.setVisible(bool(self._files or self._message))
        self._close.setVisible(bool(self._files or self._message))
        self._days.setVisible(self._message is None)
        workspace, files, message = self.session.workspace, self._files, self._message
        if message:
            self.subtitle.setText(f"The meter file {message.name}")

            def validate(_: Progress) -> OpenedFile:
                return open_meter_file(message, pack_path(workspace))

            self.run("Validating", validate, self._show_file, self._refuse, key="read")
        elif files or workspace:
            self.subtitle.setText(f"From {', '.join(path.name for path in files) or 'the workspace'}")
            read = partial(load_meter_inputs, workspace, files)
            self.run("Reading meter data", read, self._take_inputs, self._refuse, key="read")
        else:
            self._invite()

    def take_drop(self, paths: Sequence[Path]) -> bool:
        if any(map(looks_like_workspace, paths)):
            return False
        if len(paths) == 1 and paths[0].suffix.lower() == ".xml":
            self._use(message=paths[0])
        else:
            self._use(paths)
        return True

    def _use(self, files: Sequence[Path] = (), message: Path | None = None) -> None:
        self._files, self._message = files, message
        for choice in (self.first_day, self.last_day):
            choice.fill({})
        self.reload()

    def _load_tables(self) -> None:
        if paths := dialogs.open_files(self, "Load meter data", dialogs.TABLES):
            self._use(paths)

    def _open_message(self) -> None:
        if path := dialogs.open_file(self, "Open a meter file", "XML files (*.xml);;All files (*)"):
            self._use(message=path)

    def _save_template(self) -> None:
        if path := dialogs.save_file(self, "Save a template", "meter-data.xlsx", dialogs.WORKBOOK):
            self.run(
                "Writing the template",
                lambda _: save_template("meter", path),
                lambda _: self.session.say(f"Saved {path.name}", path),
                writes=True,
            )

    def _invite(self) -> None:
        self.subtitle.setText("Check half-hourly meter data, and build or validate SEM-MDP files")
        self._starts.hide()
        text = (
            "Load a table with the columns unit, period_start, QM (the metered quantity) and, for a supplier, "
            "NIEP (the non-interval share). "
            "Or open a meter file that somebody sent, to validate it. You can also drop either here."
        )
        self.show_empty("No meter data yet", text, *self._start_buttons(primary=True))

    def _refuse(self, problems: Sequence[Problem]) -> None:
        self._inputs = None
        self._days.hide()
        self._show(MeterData(problems=tuple(problems)))

    def _take_inputs(self, inputs: MeterInputs) -> None:
        if not inputs.days:
            self._invite()
            return
        self._inputs = inputs
        usual = inputs.days if self._files else inputs.days[-_DAYS_AT_FIRST:]
        for choice, day in ((self.first_day, usual[0]), (self.last_day, usual[-1])):
            before = choice.value()
            choice.fill({day_text(each): each for each in inputs.days})
            choice.choose(before if before in inputs.days else day)
        self.build_card.notice.setText(inputs.notice)
        self._choose_days(self.last_day)

    def _choose_days(self, moved: Choice) -> None:
        if self.first_day.value() > self.last_day.value():
            (self.last_day if moved is self.first_day else self.first_day).choose(moved.value())
        if inputs := self._inputs:
            first, last, now = self.first_day.value(), self.last_day.value(), self.session.now()
            self.build_card.offer_to_build(0)

            def check(progress: Progress) -> MeterData:
                data = inputs.check(now, first, last, progress=progress)
                _ = data.summary  # Worked out here, off the GUI thread.
                return data

            self.run("Checking meter data", check, self._show, key="read")

    def _show_file(self, opened: OpenedFile) -> None:
        self._inputs = None
        self.header_card.show_file(opened)
        self._show(opened.data)
        self.header_card.show()
        self.day_view.xml.show_xml(opened.text)
        if not opened.data.unit_days:
            self.day_view.tabs.setCurrentWidget(self.day_view.xml)

    def _show(self, data: MeterData) -> None:
        self.data = data
        self._starts.show()
        self.show_content()
        self.headlines.show_data(data, of_message=self._message is not None)
        self.problems.set_problems(data.problems)
        self._problems_card.setVisible(bool(data.problems))
        self.header_card.hide()
        self.build_card.setVisible(can_build := data.valid and self._inputs is not None)
        self.build_card.offer_to_build(len(data.days) if can_build else 0)
        # Problems take the form's room when there is nothing to build.
        (self._right if can_build else self._left).insertWidget(1, self._problems_card, 1)
        self.day_view.clear("No meter data")
        self.day_view.xml.show_xml("", "There is no file to show.")
        self.table.set_frame(data.summary)
        if data.unit_days:
            faulty = (data.position_of(problem) for problem in self.problems.problems)
            self.table.choose(next((position for position in faulty if position is not None), 0))

    def _show_day(self, position: int) -> None:
        self.day_view.show_day(self.data, position)
        self._preview()

    def _preview(self) -> None:
        position, view = self.table.chosen(), self.day_view
        if self._inputs is None or position is None or view.tabs.currentWidget() is not view.xml:
            return
        data, header, now, pack = self.data, self.build_card.header, self.session.now(), self._inputs.pack
        day = data.unit_days[position].day
        self.run("", lambda _: preview_meter_file(data, day, header, now, pack), view.show_preview, key="preview")

    def _go_to_problem(self, problem: Problem) -> None:
        if (position := self.data.position_of(problem)) is not None:
            self.table.choose(position)
        if self._message and problem.place.line:
            self.day_view.xml.go_to_line(problem.place.line)
            if position is None:
                self.day_view.tabs.setCurrentWidget(self.day_view.xml)

    def _build(self) -> None:
        card, inputs, data, now = self.build_card, self._inputs, self.data, self.session.now()
        header, password, workspace = card.header, card.password.text(), self.session.workspace
        card.mark_empty()
        if problems := [*check_sender(header), *check_password(password)]:
            dialogs.show_problems(self, "The header is not complete", problems)
        elif inputs and (folder := dialogs.choose_folder(self, "Choose a folder for the meter files")):

            def build(progress: Progress) -> Built:
                return build_meter_files(
                    data, header, password, folder, pack=inputs.pack, workspace=workspace, now=now, progress=progress
                )

            self.run("Building meter files", build, self._built, writes=True)

    def _built(self, built: Built) -> None:
        if not built.files:
            dialogs.show_problems(self, "Nothing was written", built.problems)
            return
        self.build_card.finish()
        self.problems.set_problems([*self.data.problems, *built.problems])
        self._problems_card.setVisible(bool(self.problems.problems))
        self.session.say(f"Wrote {counted(len(built.files), 'meter file')}. {built.notice}", built.files[0])
        self.session.notify_changed(by=self, keep_results=True)
