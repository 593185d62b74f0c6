"""Loading a command's paths."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path, PureWindowsPath

from semdesk.actions.importing import folded
from semdesk.actions.load import Loaded, is_for_another_command, load
from semdesk.cli.output import print_problems
from semdesk_calc.engine.scope import Scope
from semdesk_calc.problems import Problem, Severity, listed


def load_and_report(
    paths: list[Path],
    first_day: date | None,
    last_day: date | None,
    units: list[str] | None,
    timezone: str | None,
    *,
    year_so_far: bool = True,
) -> Loaded:
    """What was noted in reading goes to standard error."""
    loaded = load(paths, Scope(first_day, last_day, frozenset(units or ())), timezone=timezone, year_so_far=year_so_far)
    report_reading(loaded.problems)
    return loaded


def report_reading(problems: Sequence[Problem]) -> None:
    """Offers and trials often share a folder with the figures, and would bury the warnings: they get one line."""
    elsewhere = [problem for problem in problems if is_for_another_command(problem)]
    if len(elsewhere) > 1:
        names = listed((PureWindowsPath(problem.place.file).name for problem in elsewhere), most=4)
        together = Problem(Severity.NOTE, f"These are for other commands, and hold no figures: {names}.")
        problems = [together, *(problem for problem in problems if not is_for_another_command(problem))]
    print_problems(folded(problems))
