"""Readers, XML writers, schemas and the workspace store."""
