"""The compiled loops. They see items and distances, never rows, files or options."""
