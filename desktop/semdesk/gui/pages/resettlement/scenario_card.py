"""The scenario: rule switches and changes to inputs, with undo."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack
from PySide6.QtWidgets import QComboBox

from semdesk.gui.kit.text import label, tip
from semdesk.gui.kit.widgets import GAP, Card, Choice, button, column, empty_out, holding, row, scrolling
from semdesk.gui.pages.resettlement.adjustment_row import AdjustmentRow
from semdesk_calc.engine.versions import MODIFICATIONS, Versions
from semdesk_calc.forecast.scenarios import Scenario

_WIDEST = 330


class _Edit(QUndoCommand):
    def __init__(self, card: "ScenarioCard", after: Scenario) -> None:
        super().__init__("the change to the scenario")
        self._card, self._before, self._after = card, card.scenario, after

    def redo(self) -> None:
        self._card.take(self._after)

    def undo(self) -> None:
        self._card.take(self._before)


class ScenarioCard(Card):
    changed = Signal()
    save_asked = Signal()
    delete_asked = Signal()

    def __init__(self) -> None:
        super().__init__("Scenario")
        self.scenario, self.undo_stack = Scenario(), QUndoStack(self)
        self.setMaximumWidth(_WIDEST)
        self.rows: list[AdjustmentRow] = []
        self.kept: list[Scenario] = []
        self._units: list[str] = []
        self.saved, self._rows = Choice("Saved scenario"), column(gap=GAP + 4)
        self.switches = {mod: Choice(mod) for mod in MODIFICATIONS}
        self._save, self._delete = (
            button("Save…", self.save_asked.emit, link=True),
            button("Delete", self.delete_asked.emit, link=True),
        )
        self.tools.addWidget(self._save)
        self.tools.addWidget(self._delete)
        parts = column(gap=4)
        for mod, switch in self.switches.items():
            switch.setToolTip(tip(MODIFICATIONS[mod].date_note))
            switch.chosen.connect(self._on_edited)
            parts.addWidget(label(f"{MODIFICATIONS[mod].changes} ({mod.capitalize()})", "muted", wrap=True))
            parts.addWidget(switch)
            parts.addSpacing(6)
        for choice in (self.saved, *self.switches.values()):
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._hint = label("Try revised meter data, a corrected price or another strike price.", "muted", wrap=True)
        inputs = row(label("Inputs", "heading"), None, button("Add a change", self._add_blank, link=True))
        self._scroll = scrolling(
            holding(column(label("Rule versions", "heading"), parts, inputs, self._hint, self._rows, None, gap=6))
        )
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.body.addWidget(self.saved)
        self.body.addSpacing(2)
        self.body.addWidget(self._scroll, 1)
        self.saved.chosen.connect(lambda: self.edit(self.saved.value()))

    @property
    def is_unsaved(self) -> bool:
        return self.scenario not in self.kept and not self.scenario.changes_nothing

    def show_workspace(self, saved: Sequence[Scenario], versions: Versions, units: list[str]) -> None:
        self._units = units
        for mod, switch in self.switches.items():
            day = versions.first_day(mod)
            usual = f"from {day.day} {day:%b %Y}" if day else "never"
            switch.fill({f"As in Settings: {usual}": None, "On for all days": True, "Off for all days": False})
        self._lay_out_rows()
        self.show_saved(saved)

    def show_saved(self, saved: Sequence[Scenario]) -> None:
        self.kept = list(saved)
        self._show_scenario()

    def edit(self, scenario: Scenario) -> None:
        if scenario != self.scenario:
            self.undo_stack.push(_Edit(self, scenario))

    def take(self, scenario: Scenario) -> None:
        same_figures = replace(scenario, name="") == replace(self.scenario, name="")
        self.scenario = scenario
        self._show_scenario()
        if not same_figures:
            self.changed.emit()

    def _show_scenario(self) -> None:
        scenario = self.scenario
        options = {"No scenario": Scenario()} | {f"“{one.name}”": one for one in self.kept}
        if scenario not in options.values():
            options[f"“{scenario.name}”, not saved" if scenario.name else "New, not saved"] = scenario
        self.saved.fill(options)
        self.saved.choose(scenario)
        for mod, switch in self.switches.items():
            switch.choose(True if mod in scenario.on else False if mod in scenario.off else None)
        # Rows that already say it are left alone, since the user may be typing in one.
        if self._as_edited().adjustments != scenario.adjustments:
            self._lay_out_rows()
        self._save.setEnabled(not scenario.changes_nothing)
        self._delete.setEnabled(any(one.name == scenario.name for one in self.kept))

    def _lay_out_rows(self) -> None:
        for old in self.rows:
            old.blockSignals(True)
        self.rows = []
        empty_out(self._rows)
        self._hint.show()
        for adjustment in self.scenario.adjustments:
            self._add(AdjustmentRow(self._units, adjustment))

    def _add(self, new: AdjustmentRow) -> None:
        self.rows.append(new)
        self._rows.addWidget(new)
        self._hint.hide()
        new.edited.connect(self._on_edited)
        new.removed.connect(self._remove)

    def _add_blank(self) -> None:
        self._add(new := AdjustmentRow(self._units))
        new.show()
        new.value.setFocus()
        QTimer.singleShot(0, new, lambda: self._scroll.ensureWidgetVisible(new))

    def _remove(self, old: AdjustmentRow) -> None:
        self.rows.remove(old)
        old.hide()
        old.deleteLater()
        self._hint.setVisible(not self.rows)
        self._on_edited()

    def _as_edited(self) -> Scenario:
        on, off = (
            tuple(mod for mod, switch in self.switches.items() if switch.value() is state) for state in (True, False)
        )
        adjustments = tuple(filter(None, (each.adjustment for each in self.rows)))
        return Scenario(self.scenario.name, on, off, adjustments)

    def _on_edited(self) -> None:
        edited, held = self._as_edited(), self.scenario
        if ({*edited.on}, {*edited.off}, edited.adjustments) != ({*held.on}, {*held.off}, held.adjustments):
            self.edit(edited)
