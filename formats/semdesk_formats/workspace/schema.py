"""The stored format. A change to it raises `FORMAT` and adds a migration."""

from collections.abc import Callable

from duckdb import DuckDBPyConnection

FORMAT = 1

MIGRATIONS: dict[int, Callable[[DuckDBPyConnection], None]] = {}
"""`MIGRATIONS[n]` turns format n into n + 1, inside a transaction that is already open."""

# `unit`, `name`, `run` and `text` are ids of `labels`. A source is one `part` (sheet) of a `file`.
# There are no keys or indexes: DuckDB would load them at every connection, and `file` ids never repeat.
TABLES = """
CREATE TABLE workspace (format INTEGER, next_file INTEGER);
CREATE TABLE decisions (section TEXT, key TEXT, value TEXT);
CREATE TABLE labels (id INTEGER, text TEXT);
CREATE TABLE files (
    file INTEGER, name TEXT, original TEXT, sha256 TEXT, size BIGINT, stored_at TEXT, origin TEXT, timezone TEXT,
    kind TEXT, summary TEXT, figures BIGINT, first_day INTEGER, last_day INTEGER, identity TEXT, problems TEXT
);
CREATE TABLE built (file INTEGER, unit TEXT, day INTEGER, built_at TEXT);
CREATE TABLE sources (
    file INTEGER, part INTEGER, label TEXT, kind TEXT, sheet TEXT, published TEXT, participant TEXT, market TEXT,
    report_type TEXT, charges TEXT
);
CREATE TABLE period_rows (
    file INTEGER, part INTEGER, line INTEGER, unit INTEGER, period INTEGER, name INTEGER, "order" INTEGER,
    band INTEGER, value DOUBLE, run INTEGER
);
CREATE TABLE standing_rows (
    file INTEGER, part INTEGER, line INTEGER, unit INTEGER, first_day INTEGER, last_day INTEGER, name INTEGER,
    "order" INTEGER, value DOUBLE, text INTEGER
);
CREATE TABLE total_rows (
    file INTEGER, part INTEGER, line INTEGER, unit INTEGER, day INTEGER, name INTEGER, value DOUBLE, run INTEGER
);
CREATE TABLE held_days (file INTEGER, part INTEGER, unit INTEGER, day INTEGER, run INTEGER, figures INTEGER);
CREATE TABLE held_names (file INTEGER, name INTEGER, figures INTEGER);
"""

FIGURE_TABLES = ("sources", "period_rows", "standing_rows", "total_rows", "held_days", "held_names")
"""What is read from a file, and is replaced when the file is read again."""

TEXT_COLUMNS = ("unit", "name", "run", "text")
