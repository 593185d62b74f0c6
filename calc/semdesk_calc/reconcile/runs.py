"""Choosing among the runs of a day."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from semdesk_calc.engine.precedence import Issue, issues_of
from semdesk_calc.figures import Figures, is_run, labels, run_position
from semdesk_calc.problems import InputError, listed

_TITLES = {"INDIC": "Indicative", "INIT": "Initial", "M4": "M+4", "M13": "M+13"}


def run_title(run: str) -> str:
    return "/".join(_TITLES.get(one, one.replace("AH", "Ad hoc ").strip()) for one in run.split("/"))


def runs_text(runs: Iterable[str]) -> str:
    """`INIT/M4`, for a week that mixes two."""
    return "/".join(sorted(set(runs) - {""}, key=_place))


def runs_in(figures: Figures) -> list[str]:
    """The scheduled ones first, in order."""
    held = {run for table in (figures.rows, figures.totals) for run in table["run"].unique()} - {""}
    return sorted(held, key=_place)


def run_named(text: str, figures: Figures) -> str:
    """A run that the figures hold, from a user's spelling of it."""
    plain = re.sub(r"[\s+_-]", "", text).upper().replace("ADHOC", "AH")
    run = {title.upper(): run for run, title in _TITLES.items()}.get(plain, plain)
    held = runs_in(figures)
    if run not in held:
        message = f"No {run_title(run)} statement is loaded." if is_run(run) else f"'{text}' is not a run."
        raise InputError.of(message, fix=f"The runs held are {listed(held)}." if held else "")
    return run


def as_of(figures: Figures, run: str) -> Figures:
    """The figures as they stood at a run: without the runs that came after it."""
    if not any(labels(figures.rows["run"])) and figures.totals.empty:
        return figures
    issues, of_row, of_total = issues_of(figures)
    ranks = {(issue.series, issue.day): issue.rank for issue in issues if issue.run == run}

    def came_later(issue: Issue) -> bool:
        rank = ranks.get((issue.series, issue.day))
        return _place(issue.run) > _place(run) if rank is None else issue.rank > rank

    later = np.array([*map(came_later, issues), False])
    kept = replace(figures, totals=figures.totals[~later[of_total]].reset_index(drop=True))
    return kept.with_rows(figures.rows[~later[of_row]])


def _place(run: str) -> tuple[int, int, str]:
    return run_position(run), len(run), run
