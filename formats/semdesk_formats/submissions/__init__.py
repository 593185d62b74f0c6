"""Submissions as files: input tables, XML and its schemas, and schema packs."""
