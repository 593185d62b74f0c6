"""Tables as people save them, in CSV files and workbooks."""

from semdesk_formats.tables.finding import FoundTables, find_tables
from semdesk_formats.tables.headings import Headings
from semdesk_formats.tables.table import Row, Table

__all__ = ["FoundTables", "Headings", "Row", "Table", "find_tables"]
