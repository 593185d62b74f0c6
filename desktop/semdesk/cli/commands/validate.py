"""`semdesk validate`: check finished XML files."""

from pathlib import Path
from typing import Annotated

import typer

from semdesk.cli.commands.offer import PackOption, problem_objects
from semdesk.cli.options import SUBMIT_PANEL, Format, FormatOption
from semdesk.cli.output import EXIT_BAD_INPUT, EXIT_DIFFERENCES, print_aside, print_json, print_problems, print_table


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=SUBMIT_PANEL)(validate)


def validate(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="XML files or folders, and any standing data for limits.")
    ],
    schema: Annotated[
        Path | None, typer.Option("--schema", metavar="XSD", help="Validate against this schema.")
    ] = None,
    pack: PackOption = None,
    rulebook: Annotated[
        str | None, typer.Option("--rulebook", metavar="RULEBOOK", help="Default: the one that each file names.")
    ] = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Check XML files against their schema, then the business rules. Exits 1 if one is invalid."""
    import pandas as pd

    from semdesk.actions.validating import validate_files

    verdicts = validate_files(files, schema=schema, pack=pack, rulebook=rulebook)
    print_problems(problem for verdict in verdicts for problem in verdict.problems)
    rows = [{"file": verdict.file, "kind": verdict.kind, "valid": verdict.valid} for verdict in verdicts]
    if output is Format.JSON:
        pairs = zip(rows, verdicts, strict=True)
        print_json({"files": [row | {"problems": problem_objects(verdict.problems)} for row, verdict in pairs]})
    else:
        print_table(pd.DataFrame(rows), output)
    for notice in dict.fromkeys(verdict.notice for verdict in verdicts if verdict.notice):
        print_aside(f"note: {notice}")
    if not all(verdict.valid for verdict in verdicts):
        raise typer.Exit(EXIT_DIFFERENCES if all(verdict.readable for verdict in verdicts) else EXIT_BAD_INPUT)
