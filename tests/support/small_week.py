"""A supplier whose bills can be checked in the head: 2 MWh short at €50 in every half-hour, so €33,600 a week."""

from datetime import datetime, timedelta

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from semdesk.actions.importing import import_files
from semdesk_formats.workspace import Workspace
from support.gui import LEFT, open_paths, settle

MISREAD, MISCALCULATED = "2019-01-22T18:00Z", "2019-01-24T09:00Z"
_FIRST = datetime(2019, 1, 20)


def half_hours(week, days=7):
    return [f"{_FIRST + timedelta(weeks=week, minutes=30 * n):%Y-%m-%dT%H:%MZ}" for n in range(48 * days)]


def own(weeks=(0, 1), unit="SU_1"):
    figures = [(unit, "QM", -10), (unit, "QTDA", -8), ("", "PIMB", 50)]
    return [f"{who},{at},{name},{value}," for week in weeks for at in half_hours(week) for who, name, value in figures]


def stated(week=0, run="INIT", *, metered=-10, faults=False, days=7, unit="SU_1"):
    """With `faults`: one reading is 4 MWh too large, which costs €200, and one charge is €60 too large."""
    lines = []
    for at in half_hours(week, days):
        reading = metered - 4 * (faults and at == MISREAD)
        charge = 50 * (reading + 8) - 60 * (faults and at == MISCALCULATED)
        lines += [f"{unit},{at},QM,{reading},{run}", f"{unit},{at},CIMB,{charge},{run}"]
    return lines


def write(path, lines):
    path.write_text("\n".join(["unit,period_start,name,value,run", *lines]), encoding="utf-8")
    return path


def open_desk(window, folder, *tables):
    """Open a new workspace that holds each table as a file: `0.csv`, `1.csv`..."""
    workspace = Workspace.create(folder / "desk")
    import_files(workspace, [write(folder / f"{number}.csv", lines) for number, lines in enumerate(tables)])
    open_paths(window, workspace.path)
    return workspace


def pick(choice, text):
    """Open a drop-down, and enter the first entry that holds this text."""
    assert choice.isVisible()
    assert choice.isEnabled()
    place = choice.findText(text, Qt.MatchFlag.MatchContains)
    assert place >= 0, f"{text!r} is not among {[choice.itemText(n) for n in range(choice.count())]}"
    QTest.mouseClick(choice, LEFT)
    view, index = choice.view(), choice.model().index(place, 0)
    view.setCurrentIndex(index)
    QTest.keyClick(view, Qt.Key.Key_Return)
    settle()
    assert choice.currentIndex() == place or text in choice.currentText()


def amounts(*shown):
    return [each.value.text() for each in shown]
