"""Rows become items: tables are read, texts normalised and encoded, and copies collapsed."""
