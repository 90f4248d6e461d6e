"""The kinds of oracle, one for each way to compute a distance."""
