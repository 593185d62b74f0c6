import pytest
from openpyxl import load_workbook

from semdesk_templates.inputs import TEMPLATE_KINDS, template_of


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
