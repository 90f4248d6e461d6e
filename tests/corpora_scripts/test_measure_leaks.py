import sys

from command import write

import measure_leaks

QUESTION = "Ann has five red apples and gives two of them to Bob, so how many does she have left?"


def test_each_setting_gets_its_share_of_each_kind(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    variants = {"numbers": QUESTION.replace("two", "three"), "reworded": "Five less two is what?"}
    write(
        {
            "posts.txt": "a post about nothing much\n",
            "test.jsonl": [{"question": QUESTION}],
            "plus.jsonl": [{"question": q, "perturbation_type": k} for k, q in variants.items()],
            "train.jsonl": [{"question": "What is the capital of Peru?"}],
        }
    )
    monkeypatch.setattr(sys, "argv", ["", "posts.txt", "test.jsonl", "plus.jsonl", "train.jsonl"])
    measure_leaks.main()
    table = capsys.readouterr().out
    assert "| an exact 13-gram of words | 0.0% |" in table
    assert "| any 13 words, 0.9 | 50.0% | 0 (0.00%) | 100% | 0% |" in table
