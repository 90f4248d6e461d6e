import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def run(*arguments):
    command = [sys.executable, ROOT / "corpora_scripts/audit_benchmarks.py", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_a_data_set_of_pairs_is_audited_on_both_sentences(publish):
    train = {"sentence1": ["hello", "hello", "hallo"], "sentence2": ["yes", "no", "yes"]}
    validation = {"sentence1": ["hello"], "sentence2": ["maybe"]}
    test = {"sentence1": ["hello", "hullo"], "sentence2": ["no", "yes"]}
    publish("nyu-mll/glue", "mrpc", train=train, validation=validation, test=test)
    assert run("--datasets", "mrpc").stdout.splitlines()[2:] == [
        "| hf:mrpc:train | 3 | 1 (33.3%) | 0 |  |  |",
        "| hf:mrpc:validation | 1 | 0 (0.0%) | 0 | 0 (0.0%) | 0 |",
        "| hf:mrpc:test | 2 | 0 (0.0%) | 0 | 2 (100.0%) | 1 |",
    ]


def test_a_missing_file_is_named(tmp_path):
    done = run(tmp_path / "gone.csv")
    assert done.returncode == 1
    assert "gone.csv: no such file" in done.stderr


def test_the_page_has_the_figures_that_the_script_prints(corpora):
    page = (ROOT / "docs/audit.md").read_text("utf-8").replace(" ", "")
    for files, columns in [
        (["banking77_train.csv", "banking77_test.csv"], []),
        (["cola_train.tsv", "cola_dev.tsv"], ["4"]),
        (["msr_paraphrase_train.txt", "msr_paraphrase_test.txt"], ["#1 String", "#2 String"]),
    ]:
        paths = [corpora / "published" / name for name in files]
        _, _, *lines = run(*paths, *(f"--column={name}" for name in columns)).stdout.splitlines()
        assert [line.replace(" ", "").split("|", 2)[2] in page for line in lines] == [True, True]
