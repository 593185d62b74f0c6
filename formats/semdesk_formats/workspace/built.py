"""The submissions that the user built, which a workspace keeps beside its imports."""

from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from pathlib import Path

from duckdb import DuckDBPyConnection

from semdesk_calc.figures import Figures
from semdesk_calc.market_time import day_date, day_number
from semdesk_formats.workspace.catalogue import add_files
from semdesk_formats.workspace.records import BuiltFile, NewBuilt, Origin, ReadFile, StagedFile
from semdesk_formats.workspace.storing import insert, number_list


def add_built(
    connection: DuckDBPyConnection, folder: Path, staged: Sequence[StagedFile], files: Sequence[NewBuilt]
) -> list[BuiltFile]:
    readings = [ReadFile(file.figures or Figures(), file.kind) for file in files]
    ids = add_files(connection, folder, list(zip(staged, readings, strict=True)), Origin.BUILT)
    now = datetime.now(UTC)
    rows = [
        {
            **{"file": number, "unit": file.unit, "day": file.day and day_number(file.day)},
            "built_at": (file.built_at or now).astimezone(UTC).isoformat(),
        }
        for number, file in zip(ids, files, strict=True)
    ]
    insert(connection, "built", rows)
    return list_built(connection, folder, [number for number in ids if number is not None])


def list_built(connection: DuckDBPyConnection, folder: Path, ids: Collection[int] | None = None) -> list[BuiltFile]:
    found = connection.execute(f"""
        SELECT file, name, original, sha256, kind, unit, day, built_at FROM built JOIN files USING (file)
        WHERE {"true" if ids is None else f"file IN {number_list(ids)}"} ORDER BY file
    """).fetchall()
    return [
        BuiltFile(file, name, folder / kept, sha256, kind, unit, day and day_date(day), datetime.fromisoformat(at))
        for file, name, kept, sha256, kind, unit, day, at in found
    ]
