"""All that the Data page shows, loaded in one task."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from semdesk.actions.importing import COLUMNS_SECTION, NAMES_SECTION, ImportResult
from semdesk.actions.managing import unknown_columns, unknown_names
from semdesk.actions.readiness import Readiness
from semdesk.actions.standing_data import as_row, check_rows
from semdesk_formats.workspace import StoredFile, Workspace


@dataclass(frozen=True)
class Spelling:
    """A name or a column as files spell it. `ours` is blank until it is mapped."""

    theirs: str
    ours: str = ""
    figures: int | None = None


@dataclass(frozen=True)
class Held:
    files: list[StoredFile]
    readiness: Readiness
    names: list[Spelling]
    columns: list[Spelling]

    @property
    def first_day(self) -> date | None:
        return min((day for _, day in self.readiness.coverage), default=None)

    @property
    def unmapped(self) -> int:
        return sum(not spelling.ours for spelling in (*self.names, *self.columns))


def load_held(workspace: Workspace, readiness: Readiness, imported: ImportResult | None) -> Held:
    # Each row's check is remembered, so the Units grid then opens without holding the window up.
    check_rows([as_row(entry) for entry in readiness.standing if entry.unit])
    files = workspace.files()
    problems = [*(problem for file in files for problem in file.problems), *(imported.problems if imported else ())]
    names = (Spelling(each.name, figures=each.figures) for each in unknown_names(workspace))
    return Held(
        files,
        readiness,
        _with_mapped(names, workspace.section(NAMES_SECTION)),
        _with_mapped(map(Spelling, unknown_columns(problems)), workspace.section(COLUMNS_SECTION)),
    )


def _with_mapped(unknown: Iterable[Spelling], mapped: Mapping[str, str]) -> list[Spelling]:
    return [*(each for each in unknown if each.theirs not in mapped), *(Spelling(*pair) for pair in mapped.items())]
