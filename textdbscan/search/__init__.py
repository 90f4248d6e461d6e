"""Finds the matching pairs of items, a task at a time, and hands them to a sink."""
