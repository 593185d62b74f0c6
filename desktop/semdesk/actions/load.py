"""From any mix of files, folders and one workspace to figures."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

from semdesk.actions.importing import read_options
from semdesk.actions.look_back import figures_for
from semdesk.actions.settings import Settings, load_settings
from semdesk_calc.engine.scope import Scope
from semdesk_calc.engine.versions import Versions
from semdesk_calc.figures import Figures, labels
from semdesk_calc.problems import InputError, Place, Problem, Progress, Severity, errors_in, listed, no_progress
from semdesk_formats.reader import ReadOptions
from semdesk_formats.reading import combine, read_paths
from semdesk_formats.repeats import conflicts_between_files
from semdesk_formats.workspace import Workspace, is_workspace

Paths = Iterable[Path | str]
_WHAT_TO_NAME = "Name figures tables, statements, SEMO reports or a workspace. 'semdesk demo' writes a sample."


@dataclass(frozen=True)
class Loaded:
    """`figures` hold the scope and all that its results rest on, and may hold more."""

    figures: Figures
    problems: tuple[Problem, ...]
    workspace: Workspace | None
    settings: Settings
    scope: Scope

    def versions(self, on: Iterable[str] = (), off: Iterable[str] = ()) -> Versions:
        return self.settings.versions.forcing(on, off)


def load(
    paths: Paths,
    scope: Scope | None = None,
    *,
    timezone: str | None = None,
    progress: Progress = no_progress,
    year_so_far: bool = True,
) -> Loaded:
    """Raises `InputError`, with every problem found, if a file has an error. Loose files win over the workspace.

    `year_so_far` may be false where only the latest run is checked and no figure is explained: see `figures_for`.
    """
    scope = scope or Scope()
    # Readers put units in capitals.
    scope = replace(scope, units=frozenset(unit.strip().upper() for unit in scope.units))
    workspace, files = split_paths(paths)
    options = read_options(workspace, timezone) if workspace else ReadOptions(timezone or "")
    reading = read_paths(files, options, progress)
    figures, problems = reading.figures, [*reading.problems, *conflicts_between_files(reading.figures)]
    if errors_in(problems):
        raise InputError(problems)
    if not workspace and figures.empty and all(map(_is_skipped_file, problems)):
        raise InputError([*problems, Problem(Severity.ERROR, "No figures were found.", fix=_WHAT_TO_NAME)])
    if workspace:
        progress(0, 1, "Loading the workspace")
        combined = combine([*figures_for(workspace, scope, figures, year_so_far=year_so_far), figures])
        figures, problems = combined.figures, [*problems, *combined.problems]
    if scope.units:
        _check_units(scope, {*_units_in(figures), *(workspace.units() if workspace else ())})
    return Loaded(figures, tuple(problems), workspace, load_settings(workspace), scope)


def split_paths(paths: Paths) -> tuple[Workspace | None, list[Path]]:
    """The one workspace among some paths, and the rest."""
    given = [Path(path) for path in paths]
    workspaces = list(dict.fromkeys(path.resolve() for path in given if is_workspace(path)))
    if len(workspaces) > 1:
        raise InputError.of("This is a second workspace.", Place(str(workspaces[1])), "Name only one.")
    return Workspace.open(workspaces[0]) if workspaces else None, [path for path in given if not is_workspace(path)]


def is_for_another_command(problem: Problem) -> bool:
    """The note on an offer or a trial's table, unless it has advice to give."""
    return problem.severity is Severity.NOTE and "holds no figure" in problem.message.lower() and not problem.fix


def _is_skipped_file(problem: Problem) -> bool:
    return problem.message.startswith("Skipped:") and not problem.place.sheet


def _units_in(figures: Figures) -> set[str]:
    standing = figures.standing
    parents = standing["text"][standing["name"].isin(["CMU", "JURISDICTION"])]
    return {*labels(figures.rows["unit"]), *labels(figures.totals["unit"]), *labels(standing["unit"]), *parents} - {""}


def _check_units(scope: Scope, held: set[str]) -> None:
    for unit in sorted(scope.units - held):
        nearest = get_close_matches(unit, held, n=1, cutoff=0.8)
        others = f"The units are {listed(sorted(held), most=8)}." if held else ""
        raise InputError.of(f"There is no unit '{unit}'.", fix=f"Did you mean {nearest[0]}?" if nearest else others)
