"""What the two trials share: choosing files, running, headline figures and problems."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QLayout, QStackedWidget, QTabWidget, QWidget

from semdesk.actions.template import save_template
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.page import Page
from semdesk.gui.kit.problem_list import ProblemList
from semdesk.gui.kit.text import ElidedLabel, counted, label
from semdesk.gui.kit.widgets import GAP, Banner, Card, EmptyState, Headline, button, column, holding, row
from semdesk_calc.problems import Problem, Severity, errors_in
from semdesk_formats.trials.finding import Source, in_memory

_TABLES = "Tables (*.xlsx *.xls *.ods *.csv *.txt *.xml *.zip);;All files (*)"


class TrialPanel(QStackedWidget):
    """A subclass adds its `views` and `headlines`, and overrides `start` and `clear_results`."""

    def __init__(
        self, page: Page, kind: str, invitation: str, caveat: str, sample: Callable[[], Iterable[tuple[str, bytes]]]
    ) -> None:
        super().__init__()
        self.page, self._kind, self._sample = page, kind, sample
        self.sources: Sequence[Source] = ()
        self.source_name, self.banner = ElidedLabel(role="muted"), Banner()
        self.problems, self.views = ProblemList("Nothing to report."), QTabWidget()
        self._headlines: list[Headline] = []
        self._figures = row(gap=GAP)
        self._notes = Card("", self.problems)
        self._read_again = button("Read again", lambda: self.open(self.sources))
        self.tools = row(self.source_name, self._read_again, *self._starts(primary=False))
        self.tools.setStretch(0, 1)
        self.content = column(self.tools, self._figures, self.banner, self.views, label(caveat, "muted", wrap=True))
        self.content.setStretchFactor(self.views, 1)
        self.content.setContentsMargins(0, 8, 0, 0)
        text = f"Fill in the template and open it, or drop your tables here.\n\n{caveat}"
        self.addWidget(EmptyState(invitation, text, *self._starts(primary=True)))
        self.addWidget(holding(self.content))

    def start(self) -> None:
        """Read `sources` and show the result."""

    def clear_results(self) -> None:
        """Leave no figure of an earlier run on show."""

    def may_replace(self) -> bool:
        return True

    def headline(self, title: str) -> Headline:
        self._headlines.append(Headline(title))
        self._figures.addWidget(self._headlines[-1], 1)
        return self._headlines[-1]

    def add_views(self, views: dict[str, QWidget | QLayout]) -> None:
        for title, view in (views | {"Notes": self._notes}).items():
            layout = view if isinstance(view, QLayout) else column(view)
            layout.setContentsMargins(0, 8, 0, 0)
            self.views.addTab(holding(layout), title)

    def open_sample(self) -> None:
        self.open(in_memory(self._sample()))

    def open(self, sources: Sequence[Source]) -> None:
        if not sources or not self.may_replace():
            return
        self.sources = sources
        own = [source.name for source in sources if isinstance(source, Path)]
        self.source_name.setText(", ".join(own) or "The sample, with invented figures")
        self._read_again.setVisible(bool(own))
        self.setCurrentIndex(1)
        if self.views.currentIndex() == self.views.count() - 1:
            self.views.setCurrentIndex(0)
        self.start()

    def show_problems(self, problems: Sequence[Problem]) -> None:
        """The first error or warning stands above the figures, since it bears on whether to believe them."""
        self.problems.set_problems(problems)
        self.views.setTabText(self.views.count() - 1, f"Notes ({len(problems)})" if problems else "Notes")
        serious = [problem for problem in self.problems.problems if problem.severity is not Severity.NOTE]
        more = f" Notes has {counted(len(serious) - 1, 'other')}." if len(serious) > 1 else ""
        self.banner.say(serious[0].message + more if serious else "", "bad" if errors_in(serious) else "warning")

    def blank(self, note: str) -> None:
        for headline in self._headlines:
            headline.show_figure("–", note)
        self.show_problems([])
        self.clear_results()

    def refuse(self, problems: Sequence[Problem]) -> None:
        self.blank("No result")
        self.show_problems(problems)
        self.views.setCurrentIndex(self.views.count() - 1)

    def _starts(self, primary: bool) -> list[QWidget]:
        return [
            button("Try the sample", self.open_sample, primary=primary),
            button("Open tables…", lambda: self.open(dialogs.open_files(self, "Open a trial's tables", _TABLES))),
            button("Save a template…", self._save_template),
        ]

    def _save_template(self) -> None:
        if path := dialogs.save_file(self, "Save a template", f"{self._kind}-trial.xlsx", "Excel workbook (*.xlsx)"):
            self.page.run(
                "Writing the template",
                lambda _: save_template(self._kind, path),
                lambda _: self.page.session.say(f"Saved {path.name}", path),
                writes=True,
            )
