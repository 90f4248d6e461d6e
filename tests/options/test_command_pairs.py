"""Each option that only the command has, with each other option. Rows come from files here."""

import csv
import json
import re
import shlex
from pathlib import Path

import openpyxl
import pytest
from command import rows_of, run, write
from option_pairs import SETTINGS, Plain, as_given, clash, mixed, tables
from reference import letter_counts
from typer.main import get_command

import textdbscan as td
from textdbscan.cli import app

JOBS = {"dedup": "deduplicate", "cluster": "cluster", "pairs": "find_pairs", "split": "split"}
FLAGS = {
    job: {flag for option in command.params for flag in option.opts if flag.startswith("--")}
    for job, command in get_command(app).commands.items()
}
OWN = {
    "--output": "out/",
    "--report": "report.json",
    "--removed": "removed.jsonl",
    "--labels": "labels.txt",
    "--check": None,
    "--mark": None,
    "--id": "id",
    "--truth": "key",
    "--quiet": None,
    "--format": "csv",
    "--encoding": "utf-16-le",
    "--delimiter": "|",
    "--header": None,
    "--sheet": "second",
    "--bad-lines": "drop",
    "--whole-files": None,
    "--aligned": None,
}
DIALECT = {"--format", "--delimiter", "--header"}
SHARED = SETTINGS.keys() - {"weights", "scorer", "function", "progress", "sample_weight"}
NAMES = [*OWN, *sorted(SHARED)]


def flags_of(options, client):
    spelled = {
        "metric_params": ["--ngram", 2],
        "embed": ["--embed", "letters"],
        "n_jobs": ["--jobs", 3],
        "client": ["--scheduler", client and client.scheduler.address],
        "work_dir": ["--work-dir", "work"],
        "column": ["--column", "text", "--column", "title"],
        "against": ["--against", "theirs"],
        "sizes": ["--sizes", "train=0.5,test=0.5"],
    }
    words = []
    for name, value in options.items():
        value = "max:score" if name == "keep" and value != "longest" else value
        words += spelled.get(name, [f"--{name.replace('_', '-')}", *[value] * (value is not True)])
    return list(map(str, words))


def form_of(own):
    """That of the files, for these reading options."""
    forms = {"--aligned": "aligned", "--whole-files": "whole", "--format": "csv", "--sheet": "xlsx"}
    forms |= dict.fromkeys(DIALECT - {"--format"}, "csv")
    return next((form for flag, form in forms.items() if flag in own), "jsonl")


def save(name, table, own):
    """In a folder, and so that it takes the reading options to read it."""
    table = table | {"id": [f"r{row}" for row in range(len(table["text"]))]}
    table["score"] = SETTINGS["scores"]["keep"][: len(table["id"])]
    rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    cells = [
        [cell if isinstance(cell, str) else json.dumps(cell) for cell in row.values()]
        for row in rows
    ]
    form, encoding = form_of(own), OWN["--encoding"] if "--encoding" in own else "utf-8"
    Path(name).mkdir()
    if form == "xlsx":
        book = openpyxl.Workbook()
        for sheet, part in ((book.active, cells[:1]), (book.create_sheet("second"), cells)):
            for row in [list(table), *part]:
                sheet.append(row)
        book.save(f"{name}/rows.xlsx")
    elif form == "csv":
        path = f"{name}/rows.{'json' if '--format' in own else 'csv'}"
        with open(path, "w", encoding=encoding, newline="") as file:
            writer = csv.writer(file, delimiter="|" if "--delimiter" in own else ",")
            writer.writerows([list(table), *cells])
    else:
        files = {
            "jsonl": {"rows.jsonl": [*map(json.dumps, rows), *["{bad"] * ("--bad-lines" in own)]},
            "whole": {f"{number:02}.txt": row[:1] for number, row in enumerate(cells)},
            "aligned": dict(zip(("text", "title"), zip(*cells, strict=True), strict=False)),
        }
        write(
            {
                f"{name}/{file}": "\n".join(lines).encode(encoding)
                for file, lines in files[form].items()
            }
        )


def command_clash(job, options, own):
    has, form = options.keys().__contains__, form_of(own)
    names_columns = own & {"--id", "--truth"} or options.keys() & {"by", "stratify"}
    names_columns = names_columns or isinstance(options.get("keep"), list)
    is_streamed = job == "cluster" and options.get("algorithm") == "stream"
    reasons = {
        clash(job, options): True,
        "reads files of lines": "--aligned" in own and own & {"--whole-files", *DIALECT},
        "as one text": "--whole-files" in own and own & DIALECT,
        "--passages changes rows": has("passages") and own & {"--aligned", "--mark"},
        "not passages": has("passages") and "--labels" in own,
        "--algorithm stream": is_streamed and own & {"--report", "--id", "--truth", "--aligned"},
        "needs a file for them": own == {"--mark", "--check"},
        "no column": (form in ("aligned", "whole") and names_columns)
        or (form == "whole" and options.keys() & {"column", "against_column"}),
        "numbers of columns": form == "aligned" and has("against_column"),
        "hold none": has("role") and form != "jsonl",
    }
    return "|".join(words for words, applies in reasons.items() if words and applies)


def idle(job, own):
    """The options that have no effect in this call."""
    form = form_of(own)
    effects = {
        "--encoding": form != "xlsx",
        "--delimiter": form == "csv",
        "--sheet": form == "xlsx",
        "--bad-lines": form == "jsonl",
        "--id": job in ("cluster", "pairs") or own & {"--report", "--removed", "--mark"},
    }
    return {flag for flag in own if not effects.get(flag, True)}


def assert_effects(job, own, done, plain):
    assert {flag for flag in own if f"{flag} has no effect" in done.stderr} == idle(job, own)
    assert done.returncode == (3 if "--check" in own and plain.removed() else 0)
    assert bool(list(Path().glob("out/*"))) == ("--output" in own or job == "split")
    assert ("--quiet" in own) == all(
        line.startswith("warning") for line in done.stderr.splitlines()
    )
    if "--report" in own:
        assert json.loads(Path("report.json").read_text())["summary"]["rows"] in (36, 37)
    if "--removed" in own:
        assert len(rows_of(Path("removed.jsonl").read_text())) == len(plain.removed())
    if "--labels" in own:
        assert list(map(int, Path("labels.txt").read_text().split()))[:36] == plain.clusters()[0]
    if "--truth" in own and "--quiet" not in own:
        assert "Conflicts: " in done.stderr
    if "--mark" in own and "--output" not in own:
        assert "copies" in done.stdout


@pytest.fixture
def results(monkeypatch):
    """Those that the library gives to the command."""
    seen = []
    for name in JOBS.values():

        def noted(*arguments, function=getattr(td, name), **keywords):  # noqa: B008
            seen.append(function(*arguments, **keywords))
            return seen[-1]

        monkeypatch.setattr(td, name, noted)
    monkeypatch.setattr("textdbscan.options.check_embed", lambda name: letter_counts)
    return seen


def test_every_flag_has_a_setting():
    shared = {word for name in SHARED for word in flags_of(SETTINGS[name], None)}
    assert set().union(*FLAGS.values()) <= shared | OWN.keys()


@pytest.mark.parametrize("first", OWN)
@pytest.mark.sampled
def test_each_pair_works_or_is_refused(first, client, results, tmp_path, monkeypatch):
    for second in NAMES[NAMES.index(first) :]:
        own = {first, second} & OWN.keys()
        options = mixed(SETTINGS.get(second, {}))
        plain = Plain(options | SETTINGS["column"] if "--aligned" in own else options)
        if "--aligned" in own and "inside" in options:  # items aren't aligned
            plain.items = [(cell,) for column in zip(*plain.items, strict=True) for cell in column]
            plain.keys += plain.keys[36:]
        words = flags_of({name: plain.options[name] for name in options}, client)
        words += [word for flag in own for word in (flag, OWN[flag]) if word]
        jobs = [job for job in JOBS if {word for word in words if word[:2] == "--"} <= FLAGS[job]]
        job = min(jobs, key=lambda job: bool(clash(job, options)), default=None)
        (tmp_path / second).mkdir()
        monkeypatch.chdir(tmp_path / second)
        for name, table in zip(("ours", "theirs"), tables(options), strict=True):
            save(name, as_given(table, options), own)
        words += ["--output", "out/"] * (job == "split" and "--output" not in own)
        words += ["--column", "text"] * ("--column" not in words and "--aligned" not in own)
        results.clear()
        done = run(shlex.join([job or "dedup", "ours", *words]))
        print(done.args, done.stderr)
        if reason := command_clash(job, options, own) if job else "is an option of":
            assert done.returncode in (1, 2)
            assert re.search(f"error: .*({reason})", done.stderr)
        else:
            assert_effects(job, own, done, plain)
            for result in results:  # a stream has none
                plain.check(job, result)
