import pytest
from openpyxl import load_workbook

from semdesk_formats.reading import read_paths
from semdesk_templates.inputs import TEMPLATE_KINDS, template_of
from support.workbooks import filled_template, recalculated


@pytest.mark.parametrize("kind", TEMPLATE_KINDS)
def test_a_template_is_blank_with_instructions_an_example_and_drop_downs(cli, tmp_path, kind):
    assert cli("template", kind, "-o", tmp_path / "blank.xlsx").code == 0
    book = load_workbook(tmp_path / "blank.xlsx")
    assert book.sheetnames[0] == "Instructions"
    examples = [row for row in book["Example"].values if any(value is not None for value in row)]
    assert len(examples) > sum(len(sheet.example) for sheet in template_of(kind).sheets)
    for sheet in template_of(kind).sheets:
        blank = book[sheet.name]
        assert list(blank.values) == [tuple(field.heading for field in sheet.fields)]
        assert blank.freeze_panes == "A2"
        offered = [
            [row[0].value for row in book["Lists"][validation.formula1.removeprefix("Lists!")]]
            for validation in blank.data_validations.dataValidation
            if validation.type == "list"
        ]
        assert offered == [list(field.choices) for field in sheet.fields if field.choices]


@pytest.mark.parametrize(
    ("kind", "name", "message"),
    [("figure", "blank.xlsx", "Choose from figures, standing"), ("figures", "blank.csv", "must end in .xlsx")],
)
def test_a_wrong_kind_or_name_is_refused(cli, tmp_path, kind, name, message):
    ran = cli("template", kind, "-o", tmp_path / name)
    assert (ran.code, message in ran.err, list(tmp_path.iterdir())) == (2, True, [])


def test_filled_templates_read_the_same_once_a_spreadsheet_has_saved_them(tmp_path):
    filled = [
        filled_template(kind, tmp_path / f"{kind}.xlsx") for kind in ("figures", "standing", "make-whole", "meter")
    ]
    for typed, saved in zip(filled, recalculated(filled, tmp_path / "saved"), strict=True):
        before, after = read_paths([typed]), read_paths([saved])
        assert (before.problems, after.problems, after.figures.empty) == ((), (), False)
        assert after.figures.rows.equals(before.figures.rows) and after.figures.standing.equals(before.figures.standing)
