"""Loading a command's paths."""

from datetime import date
from pathlib import Path

from semdesk.actions.importing import folded
from semdesk.actions.load import Loaded, load
from semdesk.cli.output import print_problems
from semdesk_calc.engine.scope import Scope


def load_and_report(
    paths: list[Path], first_day: date | None, last_day: date | None, units: list[str] | None, timezone: str | None
) -> Loaded:
    """What was noted in reading goes to standard error."""
    loaded = load(paths, Scope(first_day, last_day, frozenset(units or ())), timezone=timezone)
    print_problems(folded(loaded.problems))
    return loaded
