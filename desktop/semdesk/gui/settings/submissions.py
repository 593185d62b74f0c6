"""The settings that submissions use: the rulebook with its limits, and the schema pack."""

from collections.abc import Mapping
from pathlib import Path

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.grid import EditGrid, GridColumn
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import Choice, button, column, row
from semdesk.gui.settings.section import Section
from semdesk_calc.problems import InputError, Problem
from semdesk_calc.submissions.rulebooks import RULEBOOKS, SETTINGS, Rulebook, rulebook_named, setting_text
from semdesk_formats.submissions.packs import PACK_FILE

_COLUMNS = (
    GridColumn("title", "Limit", read_only=True),
    GridColumn("value", "Value", numeric=True, width=9, help="A number, a time, true or false, or none."),
    GridColumn("usual", "Usually", numeric=True, read_only=True, width=9),
)


class RulebookSection(Section):
    """`rulebooks` holds each one with its limits as edited, so that a look at the other loses nothing."""

    def __init__(self, chosen: str, rulebooks: Mapping[str, Rulebook]) -> None:
        super().__init__("Offers and notifications are checked against this rulebook.")
        self.rulebooks = dict(rulebooks)
        self.choice = Choice("Rulebook", {rulebook.title: name for name, rulebook in RULEBOOKS.items()})
        self.choice.choose(chosen)
        self.grid = EditGrid(_COLUMNS, growable=False)
        self.grid.setAccessibleName("Limits")
        self.grid.verticalHeader().hide()
        self.body.addLayout(row(self.choice, None))
        self.body.addWidget(self.grid, 1)
        self._fill()
        self.choice.chosen.connect(self._fill)
        self.grid.edited.connect(self.check)

    def read(self) -> None:
        name, limits = self.choice.value(), {}
        marks: dict[tuple[int, str], Problem] = {}
        for number, (key, cells) in enumerate(zip(SETTINGS, self.grid.rows(), strict=True)):
            try:
                rulebook_named(name, {key: cells["value"]})
                limits[key] = cells["value"]
            except InputError as error:
                marks[number, "value"] = error.problems[0]
                self.faults.append(f"{SETTINGS[key].title}: {error.problems[0].fix}")
        self.grid.set_problems(marks)
        self.rulebooks[name] = rulebook_named(name, limits)

    def _fill(self) -> None:
        edited, usual = self.rulebooks[self.choice.value()], RULEBOOKS[self.choice.value()]
        self.grid.load(
            {"title": setting.title, "value": setting_text(edited, key), "usual": setting_text(usual, key)}
            for key, setting in SETTINGS.items()
        )


class PackSection(Section):
    def __init__(self, path: Path | None) -> None:
        super().__init__(
            "semdesk does not hold the operator's schemas, so it writes submissions in a layout of its own. A schema "
            f"pack is a folder with their XSDs, stylesheets that turn this layout into theirs, and a {PACK_FILE}."
        )
        self.value = path
        self.path = self.field("Schema pack", str(path or ""))
        self.path.setPlaceholderText("None: semdesk's own schemas")
        self.path.setClearButtonEnabled(True)
        chooser = row(label("Schema pack"), self.path, button("Choose…", self._choose))
        self.body.addLayout(column(chooser, "The pack is tried when you save. One that is broken is not kept.", None))

    def read(self) -> None:
        # Explorer's "Copy as path" adds the quotes.
        text = self.path.text().strip().strip('"')
        self.value = Path(text) if text else None

    def _choose(self) -> None:
        if folder := dialogs.choose_folder(self, "Choose the schema pack's folder"):
            self.path.setText(str(folder))
