from pathlib import Path

import pytest

from semdesk.actions.export import export
from semdesk.actions.load import load
from semdesk_templates import workbook
from support.workbooks import filled_template, sheet_rows

OLD = b"last week's workbook"


@pytest.fixture
def inputs(tmp_path):
    return filled_template("make-whole", tmp_path / "inputs.xlsx")


@pytest.fixture
def old(tmp_path):
    """An earlier export, which the test must leave alone in its folder as it was."""
    path = tmp_path / "out" / "report.xlsx"
    path.parent.mkdir()
    path.write_bytes(OLD)
    yield path
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == {path: OLD}


def test_an_export_says_what_it_assumed_and_where_it_is(cli, inputs, tmp_path):
    path = tmp_path / "new folder" / "report.xlsx"
    ran = cli("export", "Make-Whole", inputs, "-o", path)
    assert (ran.code, ran.out) == (0, "")
    assert "A start is taken as cold" in ran.err and ran.err.endswith(f"Wrote {path}\n")
    assert "€4,000.00" in sheet_rows(path, "Summary")[3][0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["makewhole"], "Choose from make-whole, difference"),
        (["difference"], "No Capacity Market Unit has figures"),
        (["net-demand"], "No supplier has MD or ND"),
        (["make-whole", "--from", "2030-01-01"], "no make-whole to export"),
        (["make-whole", "--unit", "GU_400011"], "Did you mean GU_400010?"),
        (["make-whole", "--with", "mod_99"], "mod_99"),
    ],
)
def test_a_mistake_gets_a_plain_message(cli, inputs, old, arguments, message):
    ran = cli("export", arguments[0], inputs, *arguments[1:], "-o", old)
    assert (ran.code, message in ran.err) == (2, True), ran.err


def test_a_workbook_that_is_open_in_excel(cli, inputs, old, monkeypatch):
    def locked(self, target):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
    ran = cli("export", "make-whole", inputs, "-o", old)
    assert (ran.code, "If it is open in Excel or another program, close it" in ran.err) == (2, True)


def test_more_rows_than_a_sheet_holds(cli, inputs, old, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 40)
    ran = cli("export", "make-whole", inputs, "-o", old)
    assert ran.code == 2
    assert "'Half-hours' needs 52 rows or more, and Excel holds 40. Export fewer days or units" in ran.err


def test_an_export_that_is_cancelled_half_way(inputs, old):
    def cancel(done, total, text):
        if 0 < done < total and text == "Writing the workbook":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export("make-whole", load([inputs]), old, progress=cancel)


def test_an_export_does_not_replace_its_own_input(cli, inputs):
    before = inputs.read_bytes()
    ran = cli("export", "make-whole", inputs.parent, "-o", inputs)
    assert (ran.code, "would replace one of its own inputs" in ran.err, inputs.read_bytes()) == (2, True, before)


def test_an_export_among_its_inputs_is_not_read_as_one(cli, inputs):
    for _ in range(2):
        ran = cli("export", "make-whole", inputs.parent, "-o", inputs.with_name("report.xlsx"))
        assert ran.code == 0, ran.err
    assert "€4,000.00" in sheet_rows(inputs.with_name("report.xlsx"), "Summary")[3][0]


@pytest.mark.parametrize("command", [["show"], ["settle"], ["settle", "--by", "period"]])
def test_in_a_csv_a_name_like_a_formula_stays_text_and_a_negative_amount_a_number(cli, tmp_path, command):
    units = ["=GU", "+GU", "-GU", "@GU"]
    rows = [f"{unit},2025-09-07T11:00Z,QM,-2" for unit in units]
    path = tmp_path / "figures.csv"
    path.write_text("\n".join(["unit,period_start,name,value", ",2025-09-07T11:00Z,PIMB,1", *rows]), encoding="utf-8")
    cells = {cell for line in cli(*command, path, "--format", "csv").out.splitlines() for cell in line.split(",")}
    assert {cell for cell in cells if "GU" in cell} == {f"'{unit}" for unit in units}
    assert {float(cell) for cell in cells if cell.startswith("-")} == {-2}
