#!/usr/bin/env python3
"""Tabulate what each setting of `inside` catches, on variants of test questions that others wrote.

    python corpora_scripts/measure_leaks.py POSTS GSM8K_TEST GSM_PLUS GSM8K_TRAIN

Each variant, and each training question, is put into the middle of a post. The items are the test
questions. A flagged variant is a leak that was caught; a flagged training question is counted as a
false alarm. The last three files have a field `question`, and the variants a `perturbation_type`.
"""

import argparse
import json
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

import textdbscan

WORD = {"unit": "word"}
CLEAN = WORD | {"normalize": "all"}
SETTINGS: dict[str, dict[str, Any]] = {
    "an exact 13-gram of words": WORD | {"window": 13, "similarity": 1},
    "whole, by character, 0.8 (the default)": {},
    "whole, by word, 0.8": WORD,
    "whole, by word, 0.6": WORD | {"similarity": 0.6},
    "any 13 words, 0.9": WORD | {"window": 13, "similarity": 0.9},
    "any 12 words, 0.9, normalised": CLEAN | {"window": 12, "similarity": 0.9},
    "any 28 words, 0.6, normalised": CLEAN | {"window": 28, "similarity": 0.6},
}


def embedded(questions: list[str], posts: list[str]) -> list[str]:
    rows = []
    for question, post in zip(questions, cycle(posts)):
        middle = post.find(" ", len(post) // 2) + 1
        rows.append(f"{post[:middle]}{question} {post[middle:]}")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name in "posts", "test", "variants", "train":
        parser.add_argument(name)
    parser.add_argument("--setting", action="append", type=json.loads, help="more options, as JSON")
    parser.add_argument(
        "--save", type=Path, metavar="FILE", help="write the rows, for another tool"
    )
    parser.add_argument("--flagged", type=Path, metavar="FILE", help="that tool's rows, one a line")
    args = parser.parse_args()

    items, variants, train = (
        textdbscan.load(name, column="question") for name in (args.test, args.variants, args.train)
    )
    kinds = np.array(textdbscan.load(args.variants, column="perturbation_type"))
    rows = embedded(variants + train, textdbscan.load(args.posts))
    if args.save:
        args.save.write_text("".join(f"{json.dumps({'text': row})}\n" for row in rows))
    names = list(dict.fromkeys(kinds))
    print("| setting | variants | training questions |", " | ".join(names), "|")
    print("| --- |", " ---: |" * (len(names) + 2), sep="")

    def show(setting: str, flagged: Any) -> None:
        flags = np.isin(np.arange(len(rows)), flagged)
        caught, alarms = flags[: len(variants)], flags[len(variants) :]
        shares = [f"{caught[kinds == name].mean():.0%}" for name in names]
        cells = [setting, f"{caught.mean():.1%}", f"{alarms.sum()} ({alarms.mean():.2%})", *shares]
        print("|", " | ".join(cells), "|", flush=True)

    if args.flagged:
        show(args.flagged.stem, list(map(int, args.flagged.read_text().split())))
    more = {json.dumps(options): options for options in args.setting or ()}
    for setting, options in (SETTINGS | more).items():
        show(setting, textdbscan.deduplicate(rows, against=items, inside=True, **options).removed)


if __name__ == "__main__":
    main()
