"""Exact clustering and deduplication of text, with evidence for every row removed."""

from textdbscan.clustering import cluster
from textdbscan.errors import InputError
from textdbscan.estimator import TextDBSCAN

__version__ = "0.1.0"
__all__ = ["InputError", "TextDBSCAN", "cluster"]
