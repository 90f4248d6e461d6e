"""Data sets as they are: conversations, lists, keys, ids, aligned files and splits."""

import json
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from command import rows_of, run, write

import textdbscan as td

SYSTEM = {"role": "system", "content": "You help the visitors of a small museum. " * 5}
ASKS = ["When do you open?", "Is there a lift?", "May I take photos?", "When do you open"]
ANSWERS = ["At ten.", "Yes, by the stairs.", "Not with a flash.", "At ten."]
CHATS = [
    {"messages": [SYSTEM, {"role": "user", "content": q}, {"role": "assistant", "content": a}]}
    for q, a in zip(ASKS, ANSWERS, strict=True)
]
PROMPT = "Say which desk should deal with the message that follows, in a single word. Message: "
LICENCE = "# Free to use for any purpose, with no warranty of any kind at all.\n" * 3


@pytest.fixture(autouse=True)
def _files(_in_an_empty_folder):
    options = [["Tin melts", "Gold rusts"], ["Owls swim", "Eels swim"], ["Tin melts", "Gold rusts"]]
    write(
        {
            "chat.jsonl": CHATS,
            "mixed.jsonl": [CHATS[0], {"messages": CHATS[1]["messages"][1:]}],
            "tests/0.jsonl": [{"question": ASKS[0]}],
            "tests/1.jsonl": [{"question": ASKS[1]}],
            "other.jsonl": [{"prompt": ASKS[1]}],
            "asks.jsonl": [{"problem": ask} for ask in ASKS[:3]],
            "mcq.jsonl": [{"question": "Which one is right?", "options": one} for one in options],
            "streets.csv": "zip,street\n201,7 Harbour Road\n202,7 Harbour Road\n201,7 Harbour Rd\n",
            "labels.csv": "text,label\nIt fits,class_1\nIt fits,class_2\nIt fits!,class_1\n",
            "prompts.jsonl": [
                {"text": PROMPT + one} for one in ("lost key", "a refund", "no sound")
            ],
            "src/a.py": LICENCE,
            "src/b.py": f"{LICENCE}x = 1\n",
            "src/c.py": f"{LICENCE}import os\n",
            "two/t.de": "Danke sehr.\nEs regnet.\nEs gießt heute\nDanke sehr!\n",
            "two/t.en": "Many thanks.\nIt is raining.\nIt is raining!\nThank you kindly\n",
            "names.csv": "id,name\nk1,Alder Wharf\nk2,Alder Warf\nk3,Alder Warf\nk4,Elm Books\n",
            "firms.csv": "firm,name\nF1,Elm Book\n",
        }
    )


def kept(arguments):
    done = run(f"dedup {arguments} --mark -o marked.jsonl")
    assert done.returncode == 0, done.stderr
    return [at for at, row in enumerate(rows_of(Path("marked.jsonl").read_text())) if row["copies"]]


@pytest.mark.parametrize(
    ("arguments", "rows"),
    [
        ("chat.jsonl", [0, 1, 2]),
        ("chat.jsonl --work-dir work", [0, 1, 2]),
        ("chat.jsonl --column messages.-1.content", [0, 1, 2]),
        ("chat.jsonl --column messages.0", [0]),
        ("mixed.jsonl --role user --against tests --against-column question", []),
        ("mcq.jsonl --column question --column options", [0, 1]),
        ("mcq.jsonl --column 'options.*'", [0, 1]),
        ("asks.jsonl --against tests/0.jsonl#question --against other.jsonl#prompt", [2]),
        ("asks.jsonl --against 'tests/*.jsonl' --against-column question", [2]),
        ("streets.csv --column street --by zip", [0, 1]),
        ("labels.csv --by label", [0, 1]),
        ("prompts.jsonl", [0]),
        ("prompts.jsonl --ignore '^.*Message: '", [0, 1, 2]),
        ("two --aligned", [0, 1, 2, 3]),
        ("two --aligned --column 1", [0, 1, 2]),
        ("two --aligned --against two/t.de --against two/t.en", []),
    ],
)
def test_the_rows_that_stay(arguments, rows):
    assert kept(arguments) == rows


@pytest.mark.parametrize(
    ("lines", "arguments", "rows"),
    [
        (
            ["Elm Way", "Elm\xa0Way", "Elm \u2060Way", "Elm W\xaday", "Elm \u200bWay"],
            "--normalize invisible,space",
            [0],
        ),
        (["Elm Way", "Elm W\xaday"], "--normalize all", [0, 1]),
        (["كَتَبَ الدَّرْسَ", "كتب الدرس", "שָׁלוֹם", "שלום"], "--normalize marks", [0, 2]),
        (["Wrocław", "Wroclaw", "Bodø", "Bodo", "Đồng", "Dong"], "--normalize marks", [0, 2, 4]),
        (["Wrocław", "Wroclaw"], "--normalize all", [0, 1]),
        (["KIRMIZI", "kırmızı"], "--normalize case,marks", [0]),
        (
            ["Add 2.5 g", "Add 25 g", "At -3", "At 3", "Go!", "go"],
            r"--normalize all --same '(?:-)?\d+'",
            [0, 1, 2, 3, 4],
        ),
    ],
)
def test_what_is_ignored_and_what_is_kept_apart(lines, arguments, rows):
    write({"a.txt": "\n".join(lines)})
    assert kept(f"a.txt --similarity 1 {arguments}") == rows


def test_lists_of_numbers_are_tokens_or_vectors():
    write({"a.jsonl": [{"ids": [1, 2, 3, 4, 5]}, {"ids": [1, 2, 3, 4, 600]}, {"ids": []}]})
    assert kept("a.jsonl") == [0, 2]
    assert kept("a.jsonl --metric euclidean --eps 1") == [0, 1, 2]


def test_a_prompt_wins_over_the_conversations_beside_it():
    write({"a.jsonl": [{"prompt": "Name a tree, please."} | chat for chat in CHATS]})
    assert kept("a.jsonl") == [0]


def test_ignored_text_stays_in_the_files_and_a_stretch_counts_in_the_row_as_it_came():
    run("dedup src --whole-files --ignore '#.*' -o out/")
    assert [path.read_text() for path in sorted(Path("out").iterdir())] == [
        path.read_text() for path in sorted(Path("src").iterdir())
    ]
    row = "<p>Hi.</p> <b>When</b> do <i>you</i> open?</p>"
    for unit in ("char", "word"):
        pairs = td.find_pairs(
            [row], against=ASKS[:1], inside=True, min_length=1, unit=unit, ignore=["</.>", "<.>"]
        )
        assert row[pairs.start[0] : pairs.end[0]] == "When</b> do <i>you</i> open?"


def test_a_folder_named_key_equals_value_is_a_key_and_reaches_a_split():
    for language in ("en", "fr"):
        Path(f"ds/lang={language}").mkdir(parents=True)
        pq.write_table(pa.table({"text": ["Station", "Station"]}), f"ds/lang={language}/p.parquet")
    assert [row["lang"] for row in rows_of(run("dedup ds --by lang").stdout)] == ["en", "fr"]
    run("split ds --by lang --sizes a=0.5,b=0.5 -o parts")
    languages = [pq.read_table(f"parts/{name}.parquet")["lang"].to_pylist() for name in "ab"]
    assert sorted(languages) == [["en", "en"], ["fr", "fr"]]


def test_labels_that_differ_are_shown_and_counted():
    for command in ("dedup", "cluster"):
        done = run(
            f"{command} labels.csv --truth label --report r.json --report r.html --report r.csv"
        )
        assert json.loads(Path("r.json").read_text())["summary"]["conflicts"] == 1
        assert "Conflicts: 1 " in done.stderr
        assert "class_2" in Path("r.html").read_text()
    assert [line.split()[1] for line in done.stdout.splitlines()[1:]] == [
        "[class_1]",
        "[class_2]",
        "[class_1]",
    ]
    pairs = run("pairs labels.csv --truth label").stdout.splitlines()
    assert pairs[0].endswith("left_truth\tright_truth")
    assert sum("class_1" in pair and "class_2" in pair for pair in pairs) == 2


def test_ids_name_the_rows():
    run("pairs names.csv --against firms.csv --column name --id 1 -o p.jsonl")
    assert [(p["left_id"], p["right_id"]) for p in rows_of(Path("p.jsonl").read_text())] == [
        ("k4", "F1")
    ]
    run("dedup names.csv --against firms.csv --column name --id id --removed r.jsonl")
    assert rows_of(Path("r.jsonl").read_text())[0]["duplicate_of_id"] == "firms.csv:2"
    assert "names.csv:3 k2" in run("cluster names.csv --id id").stdout
    assert run("dedup names.csv --mark --id id").stdout.splitlines() == [
        "id,name,duplicate_of,similarity,duplicate_of_id,copies",
        "k1,Alder Wharf,,,,3",
        f"k2,Alder Warf,0,{10 / 11},k1,0",
        f"k3,Alder Warf,0,{10 / 11},k1,0",
        "k4,Elm Books,,,,1",
    ]


def test_marks_keep_their_types_in_every_shard():
    Path("in").mkdir()
    for name, ids in {"a": [7, 8], "b": [9, 10]}.items():
        pq.write_table(pa.table({"id": ids, "text": ["one", "two"]}), f"in/{name}.parquet")
    run("dedup in --mark --id id -o out/")
    table = pq.read_table("out")
    assert table["duplicate_of_id"].to_pylist() == [None, None, 7, 8]
    assert table["duplicate_of"].to_pylist() == [None, None, 0, 1]
    run("pairs in --id id -o p.parquet")
    assert pq.read_table("p.parquet")["right_id"].to_pylist() == [9, 10]


def test_aligned_files_lose_the_same_lines_and_must_be_equally_long():
    run("dedup two/t.de two/t.en --aligned --column t.de -o out")
    assert Path("out/t.en").read_text() == "Many thanks.\nIt is raining.\nIt is raining!\n"
    assert len(Path("out/t.de").read_text().splitlines()) == 3
    done = run("dedup two/t.de src/b.py src/a.py --aligned -o none/")
    assert (done.returncode, Path("none").exists()) == (1, False)
    assert "src/a.py has 3 lines" in done.stderr


def test_a_split_writes_its_parts_in_the_inputs_format():
    done = run("split names.csv --sizes train=0.75,test=0.25 -o parts")
    assert "train 3 (75.0%), test 1 (25.0%)" in done.stderr
    assert Path("parts/test.csv").read_text() == "id,name\nk4,Elm Books\n"
    run("split two --aligned --sizes a=0.5,b=0.5 -o both/")
    assert len(Path("both/b/t.en").read_text().splitlines()) == 2
    run("split streets.csv --column street --by zip --stratify zip --sizes a=0.66,b=0.34 -o s")
    assert "202" in Path("s/b.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("split names.csv", 2, "name a folder"),
        ("split names.csv --sizes ../a=1 -o p", 2, "--sizes takes"),
        ("split names.csv --sizes a=80,b=20 -o p", 2, "add up to 100"),
        ("split names.csv --stratify kind -o p", 1, "give one to --stratify"),
        ("dedup names.csv --by kind", 1, "give one to --by"),
        ("dedup names.csv --ignore '('", 2, "ignore is no regular expression"),
        ("dedup names.csv --role user", 1, "these rows hold none"),
        ("dedup names.csv firms.csv --aligned", 1, "names.csv is no file of lines"),
        ("dedup shapes.jsonl", 1, "shapes.jsonl:2 is list"),
        ("dedup turns.jsonl", 1, "turns.jsonl:1: 'messages' has no role in turn 1"),
    ],
)
def test_bad_input_is_named(arguments, status, message):
    write(
        {
            "shapes.jsonl": [{"text": "a"}, {"text": [1]}],
            "turns.jsonl": [{"messages": [SYSTEM, "b"]}],
        }
    )
    done = run(arguments)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr


def test_matches_for_a_poor_reason_are_pointed_out():
    write({"sums.txt": "".join(f"What is {n} plus {n * 7}, please?\n" for n in range(20, 29))})
    assert "differ only in numbers" in run("dedup sums.txt --check").stderr
    assert "--ignore REGEX" in run("cluster prompts.jsonl --report r.html").stderr
    assert "--ignore REGEX" in Path("r.html").read_text()
    assert "--" not in run("dedup names.csv --check").stderr


def test_documents_against_short_questions_are_pointed_to_inside():
    question = "How many apples does Ann have left after lunch?"
    post = f"Dear all, I am stuck. {question} Thanks a lot, and have a fine day."
    write({"q.txt": question, "posts.txt": post})
    assert "give --inside" in run("dedup posts.txt --against q.txt --check").stderr
    assert run("dedup posts.txt --against q.txt --check --inside").returncode == 3
    assert "--inside" not in run("dedup q.txt --against posts.txt --check").stderr


def test_a_folder_without_its_slash_is_a_warning():
    assert "give clean/" in run("dedup tests -q -o clean").stderr
    assert run("dedup chat.jsonl -q -o clean").stderr == ""


def test_a_terminal_gets_the_summary_and_no_rows(monkeypatch):
    monkeypatch.setattr("textdbscan.cli.dedup.is_terminal", lambda: True)
    done = run("dedup names.csv")
    assert (done.returncode, done.stdout) == (0, "")
    assert "Would remove 2 rows" in done.stderr
    assert "give -o FILE" in done.stderr
    assert "Elm Books" in run("dedup names.csv -o -").stdout


def test_the_help_starts_with_the_main_options():
    text = run("dedup --help").stdout
    assert text.index("Main options:") < text.index("--similarity") < text.index("Reading:")


@pytest.mark.parametrize(
    ("name", "key", "field"),
    [("glaive_toolcall", "conversations", "value"), ("kto", "messages", "content")],
)
def test_published_conversations_give_the_result_of_their_texts(name, key, field, corpora):
    file = corpora / f"published/{name}_en_demo.json"
    rows = json.loads(file.read_text())
    plain = td.deduplicate(["\n".join(turn[field] for turn in row[key]) for row in rows])
    assert json.loads(run(f"dedup {file}").stdout) == [rows[row] for row in plain.kept]
