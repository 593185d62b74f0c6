"""The workspace's front door. It holds no connection, so one object serves any thread."""

import io
import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date
from pathlib import Path
from typing import IO, Any

import pandas as pd
from duckdb import DuckDBPyConnection

from semdesk_calc.figures import Figures
from semdesk_calc.market_time import day_date
from semdesk_calc.problems import InputError, Place
from semdesk_formats.atomic import write_refused
from semdesk_formats.workspace import built, catalogue, database, originals, standing_edits
from semdesk_formats.workspace.loading import STANDING_IN_FORCE, Selection, label_texts, load_figures, load_own_standing
from semdesk_formats.workspace.records import BuiltFile, NewBuilt, Origin, ReadFile, StagedFile, StoredFile
from semdesk_formats.workspace.storing import insert

_FOLDER_LITTER = ("desktop.ini", "Thumbs.db")


def is_workspace(path: Path | str) -> bool:
    try:
        return (Path(path) / database.DATABASE).is_file()
    except OSError:
        return False


class Workspace:
    """Every change is one transaction: it is stored whole or not at all."""

    def __init__(self, path: Path) -> None:
        """Use `open` or `create`, which check the format."""
        self.path = path.resolve()

    @classmethod
    def open(cls, path: Path | str) -> "Workspace":
        if not is_workspace(path):
            fix = "Make one with 'semdesk import WORKSPACE FILE...'."
            raise InputError.of("There is no workspace here.", Place(str(path)), fix)
        workspace = cls(Path(path))
        database.bring_up_to_date(workspace.path)
        return workspace

    @classmethod
    def create(cls, path: Path | str) -> "Workspace":
        """Open the workspace, first making it if `path` is a new or empty folder."""
        folder = Path(path).resolve()
        try:
            if folder.is_file():
                raise InputError.of("This is a file, not a workspace.", Place(str(path)), "Name a folder.")
            folder.mkdir(parents=True, exist_ok=True)
            in_use = any(not item.name.startswith(".") and item.name not in _FOLDER_LITTER for item in folder.iterdir())
            if not is_workspace(folder):
                if in_use:
                    message = "This folder holds other files and is not a workspace."
                    raise InputError.of(message, Place(str(path)), "Name a new or empty folder for the workspace.")
                database.create(folder)
        except OSError as error:
            raise write_refused(folder, error) from error
        return cls.open(folder)

    # Figures

    def figures(
        self,
        first_day: date | None = None,
        last_day: date | None = None,
        *,
        days: Collection[date] | None = None,
        units: Collection[str] | None = None,
        names: Collection[str] | None = None,
    ) -> Figures:
        """The chosen figures, with all standing data, and sources in the order of import.

        Market-wide rows come with any choice of units. Totals over all units come only if `units` is None or holds "".
        """
        with database.reading(self.path) as connection:
            return load_figures(connection, Selection(first_day, last_day, days, units, names))

    def units(self) -> list[str]:
        """Every unit with figures or standing data."""
        used = f"SELECT unit FROM held_days UNION SELECT unit FROM standing_rows held WHERE {STANDING_IN_FORCE}"
        found = self._query(f"SELECT text FROM labels WHERE id IN ({used}) AND text <> '' ORDER BY text")
        return [unit for (unit,) in found]

    def day_span(self) -> tuple[date, date] | None:
        """The first and last settlement days with figures, or None."""
        ((first, last),) = self._query("SELECT min(first_day), max(last_day) FROM files")
        return None if first is None else (day_date(first), day_date(last))

    def coverage(self) -> pd.DataFrame:
        """Columns `day` (a date), `kind` (a `SourceKind` value), `run`, `market`, and counts of what is held."""
        found = self._query("""
            SELECT day, kind, runs.text, market, count(DISTINCT file),
                count(DISTINCT unit) FILTER (units.text <> ''), sum(figures)::BIGINT
            FROM held_days JOIN sources USING (file, part)
                JOIN labels runs ON runs.id = run JOIN labels units ON units.id = unit
            GROUP BY ALL ORDER BY ALL
        """)
        columns = ["day", "kind", "run", "market", "files", "units", "figures"]
        return pd.DataFrame([(day_date(day), *rest) for day, *rest in found], columns=columns)

    def names(self) -> dict[str, dict[int, int]]:
        """For each name held: how many figures each file id gives."""
        held: dict[str, dict[int, int]] = {}
        with database.reading(self.path) as connection:
            texts = label_texts(connection)
            counts = connection.execute("SELECT name, file, sum(figures) FROM held_names GROUP BY ALL ORDER BY file")
            for name, file, count in counts.fetchall():
                held.setdefault(texts[name], {})[file] = count
        return held

    # Files

    def files(self) -> list[StoredFile]:
        """In the order of import."""
        with database.reading(self.path) as connection:
            return catalogue.list_files(connection, self.path)

    def stage(self, name: str, content: IO[bytes]) -> StagedFile:
        """Copy a file into the folder, ready for `add` or `unstage`."""
        return originals.stage(self.path, name, content)

    def unstage(self, staged: StagedFile) -> None:
        originals.discard(staged.path)

    def add(self, files: Sequence[tuple[StagedFile, ReadFile]]) -> list[StoredFile | None]:
        """Store imported files together. None stands for a file that is held already."""
        try:
            with database.writing(self.path) as connection:
                ids = catalogue.add_files(connection, self.path, files, Origin.IMPORTED)
                stored = catalogue.list_files(connection, self.path, [file for file in ids if file is not None])
        finally:
            for staged, _ in files:
                self.unstage(staged)
        originals.discard_abandoned(self.path)
        by_id: dict[int | None, StoredFile] = {file.id: file for file in stored}
        return [by_id.get(file) for file in ids]

    def replace_figures(self, readings: Mapping[int, ReadFile]) -> None:
        """Store what a new reading of these files gave."""
        with database.writing(self.path) as connection:
            catalogue.replace_figures(connection, readings)

    def remove(self, ids: Collection[int]) -> list[StoredFile]:
        """Forget files, with their figures and kept copies. Decisions stay."""
        with database.writing(self.path) as connection:
            removed = catalogue.list_files(connection, self.path, ids)
            catalogue.remove_files(connection, ids)
        for file in removed:
            originals.discard(file.original)
        return removed

    # Built submissions

    def keep_all_built(self, files: Sequence[NewBuilt]) -> list[BuiltFile]:
        """Keep files that the user built, all or none. One that is built again is kept again: it is now the latest."""
        with ExitStack() as stack:
            staged = [stack.enter_context(self._staged(file.name, file.content)) for file in files]
            with database.writing(self.path) as connection:
                return built.add_built(connection, self.path, staged, files)

    def built_files(self) -> list[BuiltFile]:
        """In the order they were kept."""
        with database.reading(self.path) as connection:
            return built.list_built(connection, self.path)

    # Standing data

    def standing(self) -> Figures:
        """The user's standing data as it is in force: one row for each unit, first day, name and order."""
        with database.reading(self.path) as connection:
            return standing_edits.latest_of_each_key(load_own_standing(connection, with_edits=True))

    def save_standing(self, wanted: pd.DataFrame) -> None:
        """Make this table, from `make_standing`, the user's whole standing data. Later imports win over it in turn."""
        with database.writing(self.path) as connection:
            imported = standing_edits.latest_of_each_key(load_own_standing(connection, with_edits=False))
            edits = standing_edits.edits_between(imported.standing, wanted)
            found = connection.execute(f"SELECT file, original FROM files WHERE origin = '{Origin.EDITED.value}'")
            replaced = dict(found.fetchall())
            catalogue.remove_files(connection, replaced)
            if not edits.empty:
                with self._staged(
                    standing_edits.EDITS_NAME, standing_edits.as_standing_table(edits.standing)
                ) as staged:
                    read = ReadFile(edits, "edited standing data")
                    catalogue.add_files(connection, self.path, [(staged, read)], Origin.EDITED)
        for original in replaced.values():
            originals.discard(self.path / original)

    # Decisions: JSON values by section and key

    def section(self, section: str) -> dict[str, Any]:
        with database.reading(self.path) as connection:
            return {key: json.loads(text) for key, text in _decisions(connection, section).items()}

    def get(self, section: str, key: str, default: Any = None) -> Any:
        return self.section(section).get(key, default)

    def put(self, section: str, key: str, value: Any) -> None:
        with self.editing(section) as values:
            values[key] = value

    def delete(self, section: str, key: str) -> None:
        with self.editing(section) as values:
            values.pop(key, None)

    @contextmanager
    def editing(self, section: str) -> Iterator[dict[str, Any]]:
        """A section to change in place, saved when the block ends. Use nothing else of the workspace inside it."""
        with database.writing(self.path) as connection:
            before = _decisions(connection, section)
            values = {key: json.loads(text) for key, text in before.items()}
            yield values
            after = {key: json.dumps(value, allow_nan=False) for key, value in values.items()}
            if after != before:
                connection.execute("DELETE FROM decisions WHERE section = ?", [section])
                insert(connection, "decisions", [{"section": section, "key": k, "value": v} for k, v in after.items()])

    @contextmanager
    def _staged(self, name: str, content: bytes) -> Iterator[StagedFile]:
        staged = self.stage(name, io.BytesIO(content))
        try:
            yield staged
        finally:
            self.unstage(staged)

    def _query(self, query: str) -> list[tuple[Any, ...]]:
        with database.reading(self.path) as connection:
            return connection.execute(query).fetchall()


def _decisions(connection: DuckDBPyConnection, section: str) -> dict[str, str]:
    return dict(
        connection.execute("SELECT key, value FROM decisions WHERE section = ? ORDER BY key", [section]).fetchall()
    )
