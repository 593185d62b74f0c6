"""Each live workbook, recalculated by LibreOffice, gives the engine's totals: as exported, and with changed inputs."""

import random
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pytest

from semdesk_calc.engine.scope import Scope
from support.erratic import SUNDAYS, erratic_market, erratic_part_a
from support.live_workbooks import (
    AGREES,
    engine_totals,
    exported,
    input_cells,
    sheet_totals,
    standing_cell,
    status,
    with_rows,
)
from support.settling import Inputs, at, half_hours
from support.workbooks import libreoffice, recalculated, typed_into

HALF_A_CENT = 0.005
CHANGED = {
    "make-whole": "PIMB QM QD QFPN QTDA PTDA QTID PTID PBO PBO_DEC QAO QAB QAOOPO QABBPO QABNF QABCURL QAOTOTSO",
    "difference": "PIMB FSQC QFPN QTDA PTDA QTID PTID QAO QAOOPO QAOTOTSO QDIFFCSS",
    "net-demand": "MD NIEP MG NIJI SMP CPDP ND",
}
STANDING = {"make-whole": ("GU_3", "FCLAF"), "difference": ("CMU_B", "CAPACITY_MW"), "net-demand": ("", "RMVIP")}


@dataclass
class Case:
    kind: str
    inputs: Inputs
    path: Path
    scope: Scope | None = None

    def totals(self):
        return sheet_totals(self.kind, self.path), engine_totals(self.kind, self.inputs.settle(scope=self.scope))


def markets():
    """Weeks across a change of rule, of the clocks and of the capacity year, in euro and sterling, some with gaps."""
    week, autumn = erratic_market(1, SUNDAYS["mod_34_18 begins"], 1), erratic_market(0, SUNDAYS["clocks go back"])
    new_year, spring = erratic_market(2, SUNDAYS["a leap capacity year begins"]), half_hours("2019-01-22")
    gaps = week.without("PIMB", periods=spring[20:22]).without("QM", unit="GU_3", periods=[at("2019-01-25 12:00")])
    whole = erratic_part_a(1)
    yield from [("make-whole", "a week", week, None), ("difference", "a week", week, None)]
    yield "make-whole", "the second week of one unit", autumn, Scope(date(2024, 10, 27), None, frozenset(["GU_2"]))
    yield "difference", "some days of one unit", new_year, Scope(date(2019, 9, 30), None, frozenset(["CMU_B"]))
    yield "make-whole", "gaps", gaps, Scope(units=frozenset(["GU_3"]))
    yield "difference", "gaps", gaps, Scope(units=frozenset(["CMU_B"]))
    yield "net-demand", "a week", erratic_part_a(0), Scope(date(2010, 10, 31), date(2010, 10, 31))
    yield "net-demand", "an Error Supplier Unit", whole, Scope(date(2010, 10, 31), date(2010, 10, 31))
    gaps = whole.without("MG", unit="GU_1ROI", periods=[at("2010-10-31 12:00")])
    yield "net-demand", "gaps", gaps, Scope(date(2010, 10, 31), date(2010, 10, 31))


def changed(case):
    """Up to 20 cells of each input, and one of the standing data, in both the workbook and the market."""
    dice, cells, rows = random.Random(0), input_cells(case.path, case.inputs), {}
    for name in CHANGED[case.kind].split():
        keys = [key for key in cells if key[2] == name and case.inputs.rows[key]]
        assert keys, f"{name} has no input cell"
        chosen = dice.sample(keys, min(len(keys), 20))
        rows |= {key: case.inputs.rows[key] * dice.uniform(0.5, 1 if name == "NIEP" else 1.5) for key in chosen}
    inputs, entries = with_rows(case.inputs, rows), {cells[key]: value for key, value in rows.items()}
    unit, name = STANDING[case.kind]
    (place,) = (place for place, row in enumerate(inputs.standing) if (row[0], row[3]) == (unit, name))
    value = entries[standing_cell(case.path, unit or "All units", name)] = inputs.standing[place][5] * 0.9
    inputs.standing[place] = (*inputs.standing[place][:5], value)
    copy = typed_into(case.path, case.path.with_stem(f"{case.kind} changed"), entries)
    return Case(case.kind, inputs, copy, case.scope)


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    """All are recalculated together, since LibreOffice is slow to start."""
    libreoffice()
    folder, found = tmp_path_factory.mktemp("workbooks"), {}
    for kind, name, inputs, scope in markets():
        found[kind, name] = Case(kind, inputs, exported(kind, inputs, folder / f"{kind} {name}.xlsx", scope), scope)
    found |= {(kind, "changed"): changed(found[kind, "a week"]) for kind in CHANGED}
    copies = recalculated([case.path for case in found.values()], folder / "recalculated")
    for case, copy in zip(found.values(), copies, strict=True):
        case.path = copy
    return found


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *((kind, "a week") for kind in CHANGED),
        ("make-whole", "the second week of one unit"),
        ("difference", "some days of one unit"),
        ("net-demand", "an Error Supplier Unit"),
    ],
)
def test_the_formulas_give_the_engines_totals(cases, kind, name):
    sheet, engine = cases[kind, name].totals()
    assert sheet == pytest.approx(engine, abs=HALF_A_CENT)
    assert {column for (_, _, column), amount in sheet.items() if amount} == {column for _, _, column in engine}
    assert status(cases[kind, name].path) == AGREES


@pytest.mark.parametrize("kind", CHANGED)
def test_the_totals_follow_changed_inputs(cases, kind):
    sheet, engine = cases[kind, "changed"].totals()
    assert sheet == pytest.approx(engine, abs=HALF_A_CENT)
    before = sheet_totals(kind, cases[kind, "a week"].path)
    assert {key[2] for key in sheet if abs(sheet[key] - before[key]) > 0.01} == {key[2] for key in sheet}
    assert status(cases[kind, "changed"].path) != AGREES


@pytest.mark.parametrize("kind", CHANGED)
def test_a_total_that_lacks_an_input_is_missing_in_the_sheet_too(cases, kind):
    sheet, engine = cases[kind, "gaps"].totals()
    assert sheet == pytest.approx(engine, abs=HALF_A_CENT, nan_ok=True)
    assert any(amount != amount for amount in sheet.values())
    assert status(cases[kind, "gaps"].path) == AGREES
