"""Runs tasks on threads or on Dask, and records them. It knows nothing of texts."""
