import logging
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from clusters import local_cluster
from distributed import Client
from distributed.comm.tcp import TCP
from reference import answer, dbscan, families, gaps, holdings, lines, planted

import textdbscan as td
from textdbscan.runtime import forecast, remote
from textdbscan.search import parcels, tasks
from textdbscan.search.algorithms import ALGORITHMS
from textdbscan.search.dispatch import Search
from textdbscan.search.inside import stream

TEXTS = families(0, 1500, (3, 25), "scripts")


@pytest.fixture
def dying_worker(client, monkeypatch):
    """Kills one of our workers when the first task is back. Its nanny starts another."""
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
    found = td.find_pairs(
        [1, 2], metric=lambda a, b: (a != b) * os.getpid(), eps=1e9, client=client
    )
    assert found.distance[0] in client.run(os.getpid).values()


def test_a_workers_death_changes_nothing(client, dying_worker, monkeypatch):
    monkeypatch.setattr(tasks, "LEAST_PAIRS", 500)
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
    assert "--unit word" not in caplog.text
    with caplog.at_level(logging.INFO, "textdbscan"):
        td.cluster(families(0, 3000, (100, 120)), algorithm="brute")
    assert "--unit word" in caplog.messages[1]
    assert forecast.message(45) == "The exact search will take about 45 seconds."
    assert "about 3 hours. --work-dir" in forecast.message(11_000)


def test_a_sketch_finds_and_measures_the_same_as_locally(client, always_sketch):
    texts = families(1, 1500, (130, 160))
    here, there = (td.cluster(texts, algorithm="sketch", client=c) for c in (None, client))
    assert answer(there) == answer(here)
    assert there.stats.recall == here.stats.recall < 1


def test_items_go_to_the_workers_and_are_found_as_locally(client, monkeypatch):
    monkeypatch.setattr(stream, "BATCH_UNITS", 2000)
    rows, items = planted(0, "latin", (40, 70), rows=60)
    plugins = client.run(lambda dask_worker: len(dask_worker.plugins))
    pairs = td.find_pairs(rows, against=items, inside=True, client=client)
    arrays = pairs.left, pairs.right, pairs.distance, pairs.start, pairs.end
    assert list(zip(*arrays, strict=True)) == holdings(rows, items, 0.8)
    assert client.run(lambda dask_worker: len(dask_worker.plugins)) == plugins


def test_keys_and_passages_give_the_local_cuts(client):
    texts = ["\n".join(TEXTS[start : start + 5]) for start in range(0, len(TEXTS), 5)]
    options = {"passages": "line", "min_length": 3, "by": [row % 3 for row in range(len(texts))]}
    here, there = (td.deduplicate(texts, client=c, **options) for c in (None, client))
    assert here.texts == there.texts != texts


def test_an_adaptive_cluster_starts_from_no_workers():
    with local_cluster(0) as cluster, Client(cluster, set_as_default=False) as client:
        cluster.adapt(minimum=0, maximum=1, interval="100ms")
        assert answer(td.cluster(TEXTS, client=client)) == dbscan(gaps(TEXTS))


def test_a_run_without_workers_warns_and_waits_and_one_that_joins_gets_work(monkeypatch):
    monkeypatch.setattr(remote, "WORKER_TIMEOUT", 0.1)
    monkeypatch.setattr(tasks, "LEAST_PAIRS", 10)
    told, merge = [], Search._merge
    with local_cluster(0) as cluster, Client(cluster, set_as_default=False) as client:

        def merge_and_grow(*arguments):
            cluster.scale(2)
            client.wait_for_workers(2)
            merge(*arguments)

        monkeypatch.setattr(
            remote, "warn", lambda message: (told.append(message), cluster.scale(1))
        )
        monkeypatch.setattr(Search, "_merge", merge_and_grow)
        pairs = td.find_pairs(
            range(60), metric=lambda a, b: (a != b) * os.getpid(), eps=1e9, client=client
        )
    assert (len(pairs), len(set(pairs.distance))) == (60 * 59 // 2, 2)
    assert ["no workers" in message for message in told] == [True]


def test_closing_the_client_gives_our_own_error(client, monkeypatch):
    monkeypatch.setattr(tasks, "LEAST_PAIRS", 500)
    with Client(client.scheduler.address, set_as_default=False) as own:
        monkeypatch.setattr(Search, "_merge", lambda *_: own.close())
        with pytest.raises(ConnectionError, match="the Dask client is closed"):
            td.cluster(TEXTS, client=own)


def test_a_processor_stays_with_the_caller(client):
    lock = threading.Lock()  # which can't be pickled
    params = {"processor": lambda text: lock and text.lower()}
    assert len(td.find_pairs(["Colour", "cOLOR"], eps=1, metric_params=params, client=client)) == 1


@pytest.mark.parametrize("options", [{}, {"by": [row % 3 for row in range(len(TEXTS))]}])
def test_joins_are_shared_out_by_their_hashes(options, client, always_join, monkeypatch):
    monkeypatch.setattr(tasks, "LEAST_PAIRS", 500)
    monkeypatch.setattr(parcels, "PARCEL_UNITS", 3000)
    texts, merged, merge = families(3, len(TEXTS), (50, 60), change=0.1), [], Search._merge
    here = td.find_pairs(texts, **options)
    monkeypatch.setattr(Search, "_merge", lambda *given: (merged.append(given[1]), merge(*given)))
    assert td.find_pairs(texts, client=client, **options).to_arrow() == here.to_arrow()
    assert any(task.rounds.step > 1 for task in merged)


def test_the_items_leave_once_however_many_tasks_there_are(client, dying_worker, monkeypatch):
    """Counts all that the client writes to its scheduler. A lost parcel isn't sent again."""
    monkeypatch.setitem(ALGORITHMS, "filter", replace(ALGORITHMS["filter"], block_items=1500))
    monkeypatch.setattr(parcels, "PARCEL_UNITS", 100_000)
    texts, written, write = families(4, 8000, (280, 320), change=0.05), [], TCP.write
    comm = client.scheduler_comm.comm

    async def counted(own, *arguments, **keywords):
        count = await write(own, *arguments, **keywords)
        written.append(count if own is comm else 0)
        return count

    monkeypatch.setattr(TCP, "write", counted)
    assert answer(td.cluster(texts, client=client)) == answer(td.cluster(texts))
    assert 0.5 < sum(written) / sum(map(len, texts)) < 1.3


def test_a_sweep_equals_the_local_one(client):
    here, there = (td.sweep(TEXTS, client=c) for c in (None, client))
    assert list(map(answer, here)) == list(map(answer, there))


def test_vectors_travel_with_their_outlines(client, monkeypatch):
    monkeypatch.setattr(parcels, "PARCEL_UNITS", 20_000)
    rows = np.random.default_rng(0).normal(size=(1200, 30))
    options = {"metric": "cosine", "similarity": 0.55}
    here, there = (td.find_pairs(rows, client=c, **options) for c in (None, client))
    assert here.to_arrow() == there.to_arrow() != here.to_arrow()[:0]
