"""Exact clustering and deduplication of text, with evidence for every row removed."""

from textdbscan.clustering import cluster
from textdbscan.dedup import deduplicate
from textdbscan.errors import InputError
from textdbscan.estimator import TextDBSCAN
from textdbscan.index import MetricIndex
from textdbscan.io.loading import load
from textdbscan.pairs import find_pairs
from textdbscan.reporting import write_report
from textdbscan.splitting import split
from textdbscan.streaming import cluster_stream
from textdbscan.sweeping import sweep
from textdbscan.version import VERSION

__version__ = VERSION
__all__ = [
    "InputError",
    "MetricIndex",
    "TextDBSCAN",
    "cluster",
    "cluster_stream",
    "deduplicate",
    "find_pairs",
    "load",
    "split",
    "sweep",
    "write_report",
]
