"""The reconciliation and forecast workbooks, on a statement whose faults are worked by hand."""

import csv

import pytest
from openpyxl import load_workbook

from support.live_workbooks import summary_lines
from support.workbooks import sheet_rows

NOON, ONE = "2025-09-08T11:00Z", "2025-09-08T12:00Z"
OWN = [("", time, "PIMB", 80, "") for time in (NOON, ONE)]
OWN += [(unit, time, "QM", 10, "") for unit in ("GU_1", "-GU_NI") for time in (NOON, ONE)]


def stated(unit, time, QM, CIMB):
    return [(unit, time, name, value, "INIT") for name, value in {"PIMB": 80, "QM": QM, "CIMB": CIMB}.items()]


RIGHT = [
    row
    for unit in ("GU_1", "-GU_NI")
    for time in (NOON, ONE)
    for row in stated(unit, time, 10, 800 if unit == "GU_1" else 400)
]
# GU_1 is metered 2 MWh too high (-160), and then paid 50 too little. The other is 1 MWh too low: +80, or £40.
WRONG = [*stated("GU_1", NOON, 12, 960), *stated("GU_1", ONE, 10, 750)]
WRONG += [*stated("-GU_NI", NOON, 9, 360), *stated("-GU_NI", ONE, 10, 400)]


@pytest.fixture
def export(cli, tmp_path):
    def write_inputs(statement):
        folder = tmp_path / "inputs"
        folder.mkdir(exist_ok=True)
        with (folder / "figures.csv").open("w", newline="") as stream:
            csv.writer(stream).writerows([("unit", "period_start", "name", "value", "run"), *OWN, *statement])
        standing = "unit,from,name,value\n-GU_NI,2025-01-01,CURRENCY,GBP\n,2025-01-01,FX_EUR_GBP,0.5\n"
        (folder / "standing.csv").write_text(standing)
        return folder

    def run(kind, statement, *options):
        source = write_inputs(statement) if isinstance(statement, list) else statement
        ran = cli("export", kind, source, "-o", tmp_path / "out.xlsx", *options)
        assert ran.code == 0, ran.err
        return tmp_path / "out.xlsx"

    run.write_inputs = write_inputs
    return run


def table(path, name):
    headings, *rows = sheet_rows(path, name)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def answers(path):
    return " ".join(row[0] for row in sheet_rows(path, "Summary")[3:7])


def test_a_reconciliation_names_each_cause_and_keeps_currencies_apart(export):
    path = export("reconciliation", WRONG)
    assert "3 causes of difference, with €110.00 due from you and £40.00 due to you if corrected." in answers(path)
    kinds = {"An input differs": [-160], "The arithmetic differs": [50], "Total": [-110]}
    assert summary_lines(path, "Impact by kind of cause, EUR") == kinds
    assert summary_lines(path, "Net amount by billing week, EUR")["2025-09-07, Initial"][:3] == [1710, 1600, -110]
    assert summary_lines(path, "Net amount by billing week, GBP")["2025-09-07, Initial"][:3] == [760, 800, 40]
    findings = table(path, "Findings")
    assert [(one["Unit"], one["Figure"], one["Stated"], one["Expected"], one["Impact"]) for one in findings] == [
        ("GU_1", "QM", 12, 10, -160),
        ("GU_1", "CIMB", 750, 800, 50),
        ("-GU_NI", "QM", 9, 10, 40),
    ]
    assert findings[0]["Stated in"].endswith("figures.csv, line 9")
    assert {one["Unit"]: one["Difference"] for one in table(path, "Charges")} == {"GU_1": -110, "-GU_NI": 40}
    (rule,) = table(path, "Agreement")
    assert (rule["Stated figures checked"], rule["Reproduced"], rule["Share reproduced"]) == (4, 3, 0.75)


def test_a_mark_is_carried_and_its_note_stays_text(export, cli, tmp_path):
    workspace = tmp_path / "workspace"
    cli("import", workspace, export.write_inputs(WRONG))
    finding = table(export("reconciliation", workspace), "Findings")[1]["Finding"]
    assert cli("mark", workspace, "--finding", finding, "--as", "accepted", "--note", "=1+1").code == 0
    path = export("reconciliation", workspace)
    assert "includes €50.00 due to you that you have marked as accepted or resolved" in answers(path)
    assert [(cell.value, cell.data_type) for cell in load_workbook(path)["Findings"][3][5:7]] == [
        ("accepted", "s"),
        ("=1+1", "s"),
    ]


def test_a_forecast_counts_known_causes_and_shows_the_rest_apart(export):
    path = export("forecast", WRONG)
    assert "should leave €160.00 due from you and £40.00 due to you." in answers(path)
    assert "Not counted, because no cause is known: €50.00 due to you." in answers(path)
    assert summary_lines(path, "Change by cause, EUR") == {"Revised meter data": [-160]}
    assert summary_lines(path, "Change by estimated month of payment, EUR") == {"January 2026": [-160]}
    assert list(summary_lines(path, "Change by unit, EUR").values()) == [[1710, 1550, -160]]
    charges = {one["Unit"]: (one["Change"], one["No known cause, not counted"]) for one in table(path, "Charges")}
    assert charges == {"GU_1": (-160, 50), "-GU_NI": (40, 0)}
    reruns = {one["Currency"]: one["Resettlement"] for one in table(path, "Cash timeline") if one["Run"] == "M+4"}
    assert reruns == {"EUR": -160, "GBP": 40}


def test_a_scenario_says_that_it_is_one(export):
    path = export("forecast", RIGHT, "--shift", "PIMB=+5")
    assert answers(path).startswith("This is the scenario, not the base forecast")
    assert summary_lines(path, "Change by cause, EUR") == {"Corrected prices": [100]}


def test_first_bills_stand_apart_from_the_resettlement(export):
    path = export("forecast", [])
    assert "nothing to resettle" in answers(path)
    bills = {one["Currency"]: (one["Resettlement"], one["First bill"]) for one in table(path, "Cash timeline")}
    assert bills == {"EUR": ("", 1600), "GBP": ("", 800)}


@pytest.mark.parametrize("statement", [RIGHT, WRONG], ids=["right", "wrong"])
@pytest.mark.parametrize("kind", ["reconciliation", "forecast"])
def test_a_report_has_a_chart_notes_and_frozen_headings_and_no_formula(export, kind, statement):
    path = export(kind, statement)
    book = load_workbook(path)
    assert ("No " in book["Summary"]["A4"].value) == (statement is RIGHT)
    assert len(book["Summary"]._charts) == 1
    assert {"CIMB", "Rules", "Source files"} <= {row[0] for row in sheet_rows(path, "Notes")}
    assert {sheet.freeze_panes[1:] for sheet in book.worksheets[2:]} == {"2"}
    assert "f" not in {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reconciliation"], "No statement is loaded"),
        (["make-whole", "--run", "M4"], "Only a reconciliation is of one run"),
        (["reconciliation", "--set", "PSTR=600"], "Only a forecast follows a scenario"),
    ],
)
def test_a_report_that_would_mislead_is_refused(export, cli, tmp_path, arguments, message):
    ran = cli("export", arguments[0], export.write_inputs([]), *arguments[1:], "-o", tmp_path / "out.xlsx")
    assert (ran.code, message in ran.err, (tmp_path / "out.xlsx").exists()) == (2, True, False)
