import csv
import json
from pathlib import Path

import pytest
from command import run
from reference import families

import textdbscan as td

NAMES = "text,who\nJonathan,a\nJonathan,a\nJonathon,a\nMargaret,b\nMargarita,b\nZoe,\n"


@pytest.fixture(autouse=True)
def _names(_in_an_empty_folder):
    Path("a.csv").write_text(NAMES)


def test_the_table_has_a_line_for_each_setting_with_a_pair_that_first_matches():
    done = run("sweep a.csv --eps 0,1,2 --truth who")
    assert [" ".join(line.split()) for line in done.stdout.splitlines()] == [
        "eps min-samples clusters clustered largest precision recall ARI removed first matches",
        "0 2 1 2 2 1.00 0.25 0.33 1 Jonathan ~ Jonathan",
        "1 2 1 3 3 1.00 0.75 0.81 2 Jonathan ~ Jonathon",
        "2 2 2 5 3 1.00 1.00 1.00 3 Margaret ~ Margarita",
    ]
    assert "The best ARI is 1.00, at eps 2, min-samples 2." in done.stderr


def test_the_default_ladder_runs_at_each_min_samples():
    _, *lines = run("sweep a.csv --min-samples 2,3").stdout.splitlines()
    ladder = ["0.95", "0.9", "0.85", "0.8", "0.75", "0.7"]
    assert [line.split()[:2] for line in lines] == [[s, n] for s in ladder for n in "23"]


def test_the_released_keys_and_headers():
    run("sweep a.csv --similarity 0.8 --report r.json --report r.csv")
    report = json.loads(Path("r.json").read_text())
    assert report["kind"] == "sweep"
    assert report["summary"] == {"rows": 6, "distinct": 5, "blank": 0}
    left = {"row": 0, "input": 0, "line": 2, "texts": ["Jonathan"]}
    right = {"row": 2, "input": 0, "line": 4, "texts": ["Jonathon"]}
    pair = {"left": left, "right": right, "distance": 1, "similarity": 0.875}
    figures = {"similarity": 0.8, "eps": None, "min_samples": 2}
    figures |= {"clusters": 1, "clustered": 3, "largest": 3}
    figures |= {"precision": None, "recall": None, "ari": None}
    assert report["steps"] == [figures | {"examples": [pair], "removed": 2}]
    header, line = csv.reader(Path("r.csv").read_text().splitlines())
    sides = [f"{s}_{name}" for s in ("left", "right") for name in ("row", "input", "line", "text")]
    assert header == [*figures, "pair_distance", "pair_similarity", *sides, "removed"]
    assert ",".join(line) == "0.8,,2,1,3,3,,,,1,0.875,0,a.csv,2,Jonathan,2,a.csv,4,Jonathon,2"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("gone.txt --similarity 0.9,high", 2, "'high'"),
        ("gone.txt --similarity 0.9,80", 2, "write 0.8"),
        ("gone.txt --similarity 0.9 --eps 1", 2, "not both"),
        ("gone.txt --min-samples 2,0", 2, "min_samples"),
        ("gone.txt --metric euclidean", 2, "give eps"),
        ("gone.txt --report r.pdf", 2, ".csv"),
        ("a.csv --report a.csv", 1, "also an input"),
        ("a.csv --truth whom", 1, "no column 'whom'"),
    ],
)
def test_a_mistake_is_named(arguments, status, message):
    done = run(f"sweep {arguments}")
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr


def test_an_empty_input_has_no_clusters():
    assert run("sweep - --eps 1").stdout.splitlines()[1].split() == ["1", "2", "0", "0", "0", "0"]


def test_cora_agrees_best_with_its_papers_at_0_7(corpora):
    done = run(f"sweep {corpora}/cora.jsonl --similarity 0.8,0.7,0.6 --truth paper")
    assert [line.split()[7] for line in done.stdout.splitlines()] == ["ARI", "0.66", "0.81", "0.26"]


def test_each_step_has_the_rows_that_dedup_removes():
    texts = families(0, 300, (8, 20))
    Path("many.txt").write_text("\n".join(texts))
    for counts in ("2,4", "4"):
        run(f"sweep many.txt --similarity 0.9,0.7 --min-samples {counts} --report r.json")
        for step in json.loads(Path("r.json").read_text())["steps"]:
            assert step["removed"] == len(
                td.deduplicate(texts, similarity=step["similarity"]).removed
            )


def test_no_best_is_named_near_chance():
    rows = [f"{chr(0x4E00 + n // 2) * 9}{n % 2},{n // 20}" for n in range(60)]
    Path("classes.csv").write_text("\n".join(["text,label", *rows]))
    done = run("sweep classes.csv --truth label --report r.html")
    for told in (done.stderr, Path("r.html").read_text()):
        assert "look like classes" in told
        assert "The best ARI" not in told
        assert 'class="best"' not in told
