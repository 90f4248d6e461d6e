import logging
import os
import pickle
import signal
import socket
import subprocess
import sys

import pytest
from distributed import Client, LocalCluster
from reference import answer, dbscan, families, gaps, lines

import textdbscan as td
from textdbscan import forecast, remote
from textdbscan.core import units
from textdbscan.search import Search

TEXTS = families(0, 1500, (3, 25), "scripts")


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def dying_worker(client, monkeypatch):
    """Kills one of our workers when the first unit is back. Its nanny starts another."""
    client.wait_for_workers(2)
    doomed, merge = list(client.run(os.getpid).values())[:1], Search._merge

    def merge_and_kill(*arguments):
        while doomed:
            os.kill(doomed.pop(), signal.SIGKILL)
        merge(*arguments)

    monkeypatch.setattr(Search, "_merge", merge_and_kill)
    yield
    assert not doomed
    client.wait_for_workers(2)


@pytest.mark.parametrize("min_samples", [2, 5])
def test_clusters_equal_plain_dbscan(min_samples, client):
    result = td.cluster(TEXTS, similarity=0.7, min_samples=min_samples, client=client)
    assert answer(pickle.loads(pickle.dumps(result))) == dbscan(gaps(TEXTS, 0.7), min_samples)


def test_dedup_and_pairs_equal_the_local_ones(client, tmp_path):
    for options in ({}, {"against": TEXTS[::7]}):
        here, there = (td.deduplicate(TEXTS, client=c, **options) for c in (None, client))
        assert here.duplicate_of.tolist() == there.duplicate_of.tolist()
    here, there = td.find_pairs(TEXTS), td.find_pairs(TEXTS, client=client, work_dir=tmp_path)
    assert (here.left.tolist(), here.right.tolist()) == (there.left.tolist(), there.right.tolist())


def test_distances_are_computed_on_the_workers(client):
    found = td.find_pairs([1, 2], metric=lambda a, b: os.getpid(), eps=1e9, client=client)
    assert found.distance[0] in client.run(os.getpid).values()


def test_a_workers_death_changes_nothing(client, dying_worker, monkeypatch):
    monkeypatch.setattr(units, "LEAST_PAIRS", 500)
    assert answer(td.cluster(TEXTS, min_samples=5, client=client)) == dbscan(gaps(TEXTS), 5)


@pytest.mark.parametrize("name", ["news", "sentences", "logs"])
def test_real_corpora_equal_the_local_result(name, corpora, client, dying_worker):
    texts = lines(corpora / f"{name}.txt.gz")
    for min_samples in (2, 5):
        here, there = (td.cluster(texts, min_samples=min_samples, client=c) for c in (None, client))
        assert answer(here) == answer(there)


def test_the_command_takes_a_scheduler(client, tmp_path):
    (tmp_path / "in.txt").write_text("colour\nshape\ncolor\n")
    command = [sys.executable, "-m", "textdbscan", "dedup", tmp_path / "in.txt", "--scheduler"]
    assert subprocess.check_output([*command, client.scheduler.address]) == b"colour\nshape\n"


def test_workers_of_another_version_are_refused(client, monkeypatch):
    monkeypatch.setattr(remote, "VERSION", "99")
    with pytest.raises(ValueError, match=f"has version {td.__version__} .* this is version 99"):
        td.cluster(TEXTS, client=client)


def test_a_silent_scheduler_and_a_missing_extra_are_explained(monkeypatch):
    monkeypatch.setattr(remote, "CONNECT_TIMEOUT", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=f"no Dask scheduler answers at {address}"):
            remote.connected(address).__enter__()
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(ValueError, match=r"textdbscan\[dask\]"):
            remote.connected(address).__enter__()


def test_a_long_search_is_foretold(monkeypatch, caplog):
    monkeypatch.setattr(forecast, "TRIAL_SECONDS", 0.001)
    monkeypatch.setattr(forecast, "LONG_SECONDS", 0)
    with caplog.at_level(logging.INFO, "textdbscan"):
        td.cluster(range(1500), metric=lambda a, b: b - a, eps=0)
    assert len(caplog.messages) == 1
    assert forecast.message(45) == "The exact search will take about 45 seconds."
    assert "about 3 hours. --work-dir" in forecast.message(11_000)


def test_a_sketch_finds_and_measures_the_same_as_locally(client):
    texts = families(1, 1500, (130, 160))
    here, there = (td.cluster(texts, algorithm="sketch", client=c) for c in (None, client))
    assert answer(there) == answer(here)
    assert there.stats.recall == here.stats.recall < 1
