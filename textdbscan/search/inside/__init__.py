"""Finds items inside documents. docs/inside.md has the method, and `finder.py` its steps."""
