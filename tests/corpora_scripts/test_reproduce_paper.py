import random
import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "corpora_scripts/reproduce_paper.py"


def run(folder, arguments):
    command = [sys.executable, SCRIPT, folder, "--plots", folder / "plots", *arguments.split()]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_every_experiment_prints_tables_and_draws_a_plot(tmp_path):
    rng = random.Random(0)
    lines = ["".join(rng.choices("abc", k=rng.randint(5, 60))) for _ in range(80)]
    (tmp_path / "cola.txt").write_text("\n".join(lines))
    done = run(tmp_path, "--datasets moons cola --points 200 --texts 50 --timeout 20")
    assert done.returncode == 0, done.stderr
    for experiment in ("speed", "quality", "memory", "reuse"):
        assert f"{experiment} on moons (200 rows)" in done.stdout
        assert f"{experiment} on cola (50 rows)" in done.stdout
        assert (tmp_path / f"plots/{experiment}.png").read_bytes().startswith(b"\x89PNG")
    assert "others on moons (200 rows)" in done.stdout
    assert "Meanshift" in done.stdout
    assert (tmp_path / "plots/picture.png").exists()
    assert "nan" not in done.stdout


def test_a_missing_text_set_is_named_before_any_work(tmp_path):
    done = run(tmp_path, "--datasets moons mrpc")
    assert (done.returncode, done.stdout) == (1, "")
    assert "mrpc.txt: no such file" in done.stderr


def test_without_a_folder_the_text_sets_come_from_the_hub(publish):
    texts = [f"text {number}" for number in range(20)]
    publish("nyu-mll/glue", "cola", validation={"sentence": texts[:11]})
    publish("nyu-mll/glue", "mrpc", test={"sentence1": texts[:12], "sentence2": texts[:12]})
    mnli = {"premise": texts[:13], "hypothesis": texts[:13]}
    publish("nyu-mll/glue", "mnli", validation_matched=mnli)
    publish("fancyzhx/ag_news", "default", test={"text": texts[:14]})
    command = [sys.executable, SCRIPT, "--experiments", "memory", "--points", "20"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    for name, rows in {"cola": 11, "mrpc": 12, "mnli": 13, "ag_news": 14}.items():
        assert f"memory on {name} ({rows} rows)" in done.stdout, done.stderr
