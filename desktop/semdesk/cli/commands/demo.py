"""`semdesk demo`"""

from pathlib import Path
from typing import Annotated

import typer

from semdesk.cli.options import START_PANEL
from semdesk.cli.output import print_lines, print_problems


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=START_PANEL)(demo)


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="A new or empty folder.")] = Path("sample"),
) -> None:
    """Write an invented participant's files, then settle, reconcile and forecast them."""
    from semdesk.actions.demo.folder import write_sample
    from semdesk.actions.forecast import baseline
    from semdesk.actions.load import load
    from semdesk.actions.reconcile import reconcile
    from semdesk.actions.settle import settle
    from semdesk.cli.demo_output import forecast_lines, next_lines, reconciled_lines, settled_lines

    print_problems(write_sample(folder))
    print_lines([f"Wrote a sample to {folder}: a gas plant, a peaker, a wind farm and a supplier, with statements."])
    print("It is invented: no unit, price, tariff or statement in it is real.", flush=True)
    loaded = load(folder / part for part in ("own", "market", "statements"))
    print_lines(settled_lines(settle(loaded).net()))
    reconciliation = reconcile(loaded)
    print_lines(reconciled_lines(reconciliation))
    print_lines(forecast_lines(baseline(loaded, reconciliation).forecast(), reconciliation))
    print_lines(next_lines(folder, reconciliation))
