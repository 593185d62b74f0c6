"""`semdesk rules`"""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from semdesk.cli.options import SETTLE_PANEL, Format, FormatOption
from semdesk.cli.output import print_lines, print_notes, print_table

_LISTED = ["name", "paragraph", "grade", "version", "in_force", "title"]


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=SETTLE_PANEL)(rules)


def rules(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="Only these figures' rules, with their formulas.")
    ] = None,
    workspace: Annotated[
        Path | None, typer.Option("--workspace", metavar="DIR", help="Use this workspace's dates for rule versions.")
    ] = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """List every rule with its paragraph, grade and dates."""
    from semdesk.actions.rule_reference import rule_table
    from semdesk_calc.engine.declarations import GRADE_MEANINGS
    from semdesk_calc.engine.versions import MODIFICATIONS

    table = rule_table(names or (), workspace)
    if output is not Format.TABLE:
        print_table(table, output)
        return
    if names:
        print_lines(line for rule in table.to_dict("records") for line in _in_full(rule))
    else:
        print_table(table[_LISTED].rename(columns={"in_force": "in force"}), output)
    grades, mods = set(table["grade"]), set(table["version"])
    print_notes(f"{grade}: {meaning}" for grade, meaning in GRADE_MEANINGS.items() if grade in grades)
    print_notes(f"{mod.name}: {mod.changes}. {mod.date_note}" for mod in MODIFICATIONS.values() if mod.name in mods)
    print_notes(["semdesk is not certified against the Trading and Settlement Code."])


def _in_full(rule: dict[Any, Any]) -> Iterator[str]:
    yield f"{rule['name']}: {rule['title']}" + (f", with {rule['version']}" if rule["version"] else "")
    for heading in ("formula", "paragraph", "grade", "in_force", "applies_to", "inputs", "caveat"):
        if rule[heading]:
            yield f"  {heading.replace('_', ' '):<12}{rule[heading]}"
    yield ""
