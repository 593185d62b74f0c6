"""One change to an input, as the user edits it."""

import math

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from semdesk.gui.kit.text import glossary, label, named, restyle, unit_of
from semdesk.gui.kit.widgets import Choice, button, column, row
from semdesk_calc.forecast.scenarios import ADJUSTABLE, Adjustment, How

_USUAL = ("QM", "PIMB", "PSTR")
_HOWS = {"Change by %": How.PERCENT, "Add": How.ADD, "Set to": How.SET}
_TYPING_MS = 500


class AdjustmentRow(QWidget):
    edited = Signal()
    removed = Signal(object)

    def __init__(self, units: list[str], adjustment: Adjustment | None = None) -> None:
        super().__init__()
        names = dict.fromkeys([*_USUAL, *sorted(ADJUSTABLE, key=named)])
        self.name, self.how = Choice("Input", {named(name): name for name in names}), Choice("How", _HOWS)
        held = dict.fromkeys([*units, *([adjustment.unit] if adjustment and adjustment.unit else [])])
        self.unit = Choice("For which unit", {"All units": ""} | {unit: unit for unit in held})
        self.value, self._measure = QLineEdit(placeholderText="Number"), label(role="muted")
        self.value.setAccessibleName("Number")
        self.fault = label("Not applied: type a number, such as -2.5", "warning", wrap=True)
        for choice in (self.name, self.unit):
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.name.view().setMinimumWidth(self.name.view().sizeHintForColumn(0) + 30)
        last = row("For", self.unit, button("Remove", lambda: self.removed.emit(self), link=True), gap=6)
        last.setStretch(1, 1)
        self.setLayout(column(self.name, row(self.how, self.value, self._measure, gap=6), self.fault, last, gap=5))
        if adjustment is not None:
            self.name.choose(adjustment.name)
            self.how.choose(adjustment.how)
            self.unit.choose(adjustment.unit)
            self.value.setText(f"{adjustment.value:.15g}")
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self.value.textEdited.connect(lambda: self._pause.start())
        for signal in (
            self.name.chosen,
            self.how.chosen,
            self.unit.chosen,
            self.value.editingFinished,
            self._pause.timeout,
        ):
            signal.connect(self._on_edited)
        self._describe()

    @property
    def adjustment(self) -> Adjustment | None:
        """None until its number can be read."""
        try:
            number = float(self.value.text().strip().removesuffix("%" if self.how.value() is How.PERCENT else ""))
        except ValueError:
            return None
        return (
            Adjustment(self.name.value(), self.how.value(), number, self.unit.value())
            if math.isfinite(number)
            else None
        )

    def _describe(self) -> None:
        unreadable = self.adjustment is None and bool(self.value.text().strip())
        self._measure.setText("%" if self.how.value() is How.PERCENT else unit_of(self.name.value()))
        self.name.setToolTip(glossary(self.name.value()))
        self.fault.setVisible(unreadable)
        restyle(self.value, "invalid", unreadable)

    def _on_edited(self) -> None:
        self._pause.stop()
        self._describe()
        self.edited.emit()
