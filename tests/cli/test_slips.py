"""Arguments that can only be a slip are refused or warned of, and never just obeyed."""

import pytest
from command import run, write


@pytest.fixture(autouse=True)
def _files(_in_an_empty_folder):
    write(
        {
            "a.txt": "Hello, World!!!\nhello world\nowls hunt\n",
            "t/0.txt": "x\n",
            "t/1.txt": "owls hunt\n",
        }
    )


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("a.txt --against t/0.txt t/1.txt", "not as a reference: t/1.txt"),
        ("a.txt --against=t/0.txt t/1.txt", "not as a reference: t/1.txt"),
        ("--against t/0.txt t/1.txt a.txt", "not as a reference: t/1.txt."),
        ("a.txt -o x.txt --output y.txt", "--output is given 2 times"),
        ("a.txt --similarity 0.9 --similarity 0.7", "--similarity is given 2 times"),
        ("a.txt ./a.txt", "given twice"),
        (". --against t", "also a reference"),
        ("a.txt --sheet x", "no input is a workbook"),
        ("a.txt --similarity 0", "every row matches"),
        ("a.txt --metric jaro --eps 1", "every row matches"),
    ],
)
def test_a_likely_slip_is_a_warning(arguments, warning):
    done = run(f"dedup {arguments} -q")
    assert done.returncode == 0
    assert done.stderr.startswith("warning: ")
    assert warning in done.stderr


@pytest.mark.parametrize("references", ["t/0.txt --against t/1.txt", "'t/*.txt'"])
def test_the_remedies_for_an_expanded_pattern_work(references):
    for arguments in (f"a.txt --against {references}", f"--against {references} a.txt"):
        done = run(f"dedup {arguments} -q")
        assert (done.stdout, done.stderr) == ("Hello, World!!!\nhello world\n", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("dedup a.txt --metric jaro --eps 2", "eps must be at most 1"),
        ("sweep a.txt --metric jaccard --eps 0.5,2", "eps must be at most 1"),
        ("dedup a.txt -o --check", "--output needs a value"),
        ("dedup a.txt -o ''", "--output needs a value"),
        ("cluster a.txt --keep longest", "--keep is an option of dedup, not of cluster"),
        ("dedup a.txt --bad-lines skip", "error, keep, drop"),
    ],
)
def test_a_sure_slip_is_refused(arguments, message):
    done = run(arguments)
    assert done.returncode == 2
    assert message in done.stderr


def test_lists_add_up():
    done = run("dedup a.txt --normalize case --normalize punctuation --similarity 1 -q")
    assert (done.stdout, done.stderr) == ("Hello, World!!!\nowls hunt\n", "")
    apart = run("sweep a.txt --eps 1 --eps 2,9 --min-samples 2 --min-samples 3 -q")
    assert apart.stdout == run("sweep a.txt --eps 1,2,9 --min-samples 2,3").stdout
    assert len(apart.stdout.splitlines()) == 7


def test_copies_of_a_near_match_are_counted():
    write({"b.txt": "hello world\n" + "hello world!\n" * 5})
    assert (
        "0 identical, 5 near. That leaves 1. Of those that go, 4 are exact copies"
        in run("dedup b.txt").stderr
    )


def test_scores_may_be_missing_and_dates_may_have_slashes():
    rows = [
        "my order?,N/A,2024/01/05",
        "my order??,3,2024/11/20 9:00".replace(" 9", " 09"),
        "my order!,-,2024/3/2",
    ]
    write({"b.csv": "\n".join(["text,votes,seen", *rows, ""])})
    for rule, row in [("max:votes", 1), ("min:votes", 1), ("max:seen", 1), ("min:seen", 0)]:
        done = run(f"dedup b.csv --keep {rule}")
        assert done.stdout.splitlines()[1:] == [rows[row]]
        assert ("'N/A', '-' count as empty: 2" in done.stderr) == rule.endswith("votes")
    write({"b.csv": "text,votes\na,1\nb,many\n"})
    assert "b.csv:3 has str 'many'" in run("dedup b.csv --keep max:votes").stderr


def test_source_files_that_are_read_as_lines_are_a_warning():
    write({"src/a.py": "import os\nprint(os.sep)\n", "src/b.py": "import os\nos.abort()\n"})
    assert "give --whole-files" in run("dedup src/ -q -o out/").stderr
    for remedy in ("--whole-files", "--format txt"):
        assert run(f"dedup src/ -q -o out/ {remedy}").stderr == ""


def test_a_folder_with_a_file_that_is_no_text_names_the_ways_round_it():
    write({"t/2.bin": bytes(range(256)) * 8})
    refused = run("dedup t/ -o out/")
    assert refused.returncode == 1
    assert all(words in refused.stderr for words in ("t/2.bin", "a pattern", "--whole-files"))
    for remedy in ("'t/*.txt'", "t/ --whole-files"):
        assert run(f"dedup {remedy} -o out/").returncode == 0
