"""Write a blank input workbook."""

from pathlib import Path

from semdesk_calc.problems import InputError
from semdesk_templates.input_template import write_template
from semdesk_templates.inputs import TEMPLATE_KINDS, template_of


def save_template(kind: str, path: Path) -> None:
    if kind not in TEMPLATE_KINDS:
        raise InputError.of(f"There is no template called '{kind}'.", fix=f"Choose from {', '.join(TEMPLATE_KINDS)}.")
    write_template(template_of(kind), path)
