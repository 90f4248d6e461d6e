"""A value for each option, rows on which each of them matters, and the plain answer for any mix."""

import random
import re
from functools import cache
from itertools import zip_longest

import numpy as np
from rapidfuzz import fuzz
from rapidfuzz.distance import OSA, Jaro, Levenshtein
from reference import dbscan, gaps_within, greedy, letter_counts

TUNED = "a threshold that suits the other options"
TINY_RHO = 1e-9  # leaves the approximate algorithms no freedom


def edits(one, other):
    return Levenshtein.distance(one, other)


# Each comes with the options that it needs.
SETTINGS = {
    "similarity": {"similarity": TUNED},
    "eps": {"eps": TUNED},
    "osa": {"metric": "osa"},
    "jaro": {"metric": "jaro"},
    "jaccard": {"metric": "jaccard"},
    "ngram": {"metric": "jaccard", "metric_params": {"ngram": 2}},
    "weights": {"metric": "levenshtein", "metric_params": {"weights": (2, 2, 1)}},
    "scorer": {"metric": fuzz.token_sort_ratio},
    "function": {"metric": edits, "eps": TUNED},
    "cosine": {"metric": "cosine"},
    "euclidean": {"metric": "euclidean", "eps": TUNED},
    "embed": {"embed": letter_counts},
    "unit": {"unit": "word"},
    "normalize": {"normalize": "case"},
    "order": {"normalize": "order"},
    "truncate": {"truncate": 9},
    "role": {"role": "user"},
    "ignore": {"ignore": r"\[.*?\] "},
    "same": {"same": r"\d+"},
    "by": {"by": "key"},
    "column": {"column": ["text", "title"]},
    "filter": {"algorithm": "filter"},
    "brute": {"algorithm": "brute"},
    "sketch": {"algorithm": "sketch"},
    "products": {"algorithm": "products"},
    "products_of_vectors": {"algorithm": "products", "metric": "cosine"},
    "gonzalez": {"algorithm": "gonzalez", "eps": TUNED},
    "cover_tree": {"algorithm": "cover_tree", "eps": TUNED},
    "approx": {"algorithm": "approx", "rho": TINY_RHO, "eps": TUNED},
    "stream": {"algorithm": "stream", "rho": TINY_RHO, "eps": TUNED},
    "rho": {"rho": TINY_RHO},
    "n_jobs": {"n_jobs": 3},
    "progress": {"progress": True},
    "client": {"client": True},
    "work_dir": {"work_dir": True},
    "min_samples": {"min_samples": 4},
    "sample_weight": {"sample_weight": [1, 1, 3] * 12},
    "against": {"against": True},
    "against_column": {"against": True, "against_column": "title"},
    "within": {"against": True, "within": True},
    "inside": {"against": True, "inside": True},
    "window": {"against": True, "inside": True, "window": 7},
    "min_length": {"min_length": TUNED},
    "long_items": {"against": True, "inside": True, "min_length": TUNED},
    "passages": {"passages": "line"},
    "long_passages": {"passages": "line", "min_length": TUNED},
    "keep": {"keep": "longest"},
    "scores": {"keep": [row * 7 % 36 for row in range(36)]},
    "transitive": {"transitive": True},
    "dense_clusters": {"transitive": True, "min_samples": 4},
    "sizes": {"sizes": {"train": 0.5, "test": 0.5}},
    "seed": {"seed": 5},
    "stratify": {"stratify": "key"},
}


def mixed(*settings):
    """None if they give one option two values."""
    options = {name: value for setting in settings for name, value in setting.items()}
    agree = all(options[name] == value for setting in settings for name, value in setting.items())
    return options if agree else None


def clash(job, options):
    """Words of the reasons for which a call may be refused. Empty if it must work."""
    has, algorithm = options.keys().__contains__, options.get("algorithm")
    metric = options.get("metric", "levenshtein")
    metric = "cosine" if has("embed") and metric == "levenshtein" else metric
    is_paper = algorithm in ("gonzalez", "cover_tree", "approx", "stream")
    on_vectors = metric in ("cosine", "euclidean")
    reads_vectors = on_vectors and not has("embed")
    changes_text = options.keys() & {"unit", "normalize", "ignore", "truncate"}
    only_clusters = job in ("cluster", "split") or (has("transitive") and not has("against"))
    rows_compete = has("within") or not has("against")
    reasons = {
        "not both": has("similarity") and has("eps"),
        "embed makes vectors": has("embed") and not on_vectors,
        "takes no metric_params": on_vectors and has("metric_params"),
        "what truncate counts": has("embed") and has("unit"),
        "are for text": reads_vectors and changes_text,
        "splits words itself": metric is fuzz.token_sort_ratio and has("unit"),
        "role is for conversations": has("role") and (reads_vectors or metric is edits),
        "same is for strings": has("same") and reads_vectors,
        "can't hold objects": has("work_dir") and metric is edits,
        "products needs": algorithm == "products" and not on_vectors,
        "needs jaccard or an edit": algorithm in ("filter", "sketch")
        and metric not in ("levenshtein", "osa", "jaccard"),
        "needs a true metric": is_paper and metric in ("osa", "jaro", fuzz.token_sort_ratio),
        "only clusters": is_paper and not only_clusters,
        "in one piece|--scheduler": is_paper and (has("client") or has("work_dir")),
        "rho is for": has("rho") and algorithm not in ("approx", "stream"),
        "would leak": job == "split" and algorithm in ("sketch", "approx", "stream"),
        "holds no|keeps no": algorithm == "stream" and (has("by") or has("passages")),
        "min_length is for": has("min_length") and not (has("inside") or has("passages")),
        "passages": has("passages") and (reads_vectors or has("role") or has("column")),
        "inside|normalize order": has("inside")
        and (
            metric != "levenshtein"
            or options.keys() & {"metric_params", "truncate", "same"}
            or options.get("normalize") == "order"
            or algorithm not in (None, "filter", "brute")
        ),
        "numbers of columns|as many columns": has("column") and has("against_column"),
        "needs transitive": job == "dedup" and has("min_samples") and not has("transitive"),
        "against removes": not rows_compete and (has("keep") or has("transitive")),
    }
    return "|".join(words for words, applies in reasons.items() if applies)


def _records():
    rng = random.Random(2)
    words = [
        "".join(rng.choices(own, k=4))
        for own in ["abc", "def", "ghi", "jkl", "mno", "pqr", "stu", "vwx"] * 9
    ]

    def line():
        own = rng.sample(range(8), 2)  # so that their letters differ too
        return [words[rng.choice(own) + 8 * rng.randrange(9)] for _ in range(rng.randint(8, 12))]

    def changed(text):
        at = rng.randrange(len(text) - 3)
        start, (a, b, c), end = text[:at], text[at : at + 3], text[at + 3 :]
        return rng.choice(
            [
                [*start, a[::-1], b, c + "s", *end],
                [*start, *(w[1::-1] + w[:1:-1] for w in (a, b, c, *end[:2])), *end[2:]],
                [*start, a.upper(), b.upper(), c.upper(), *end],
                [*start, a, str(rng.randrange(100)), c, *end],
                [*start, c, *end, a, b],
                [f"[{' '.join(line()[:4])}]", *text],
                [*text[:9], *line()[:5]],
                text,
            ]
        )

    rows = []
    for _ in range(48):
        is_new = len(rows) < 3 or rng.random() < 0.1
        first, second, title = (line(), line(), line()) if is_new else rng.choice(rows)
        second = rng.choice([second, second, changed(second), line()[:3]][: 3 + (len(rows) > 30)])
        rows.append(
            (
                changed(first) if rng.random() < 0.8 else first,
                second if len(second) > 3 else line(),
                rng.choice([title, title, title, changed(title), line(), first + second]),
            )
        )
    rng.shuffle(rows)
    return [
        {
            "lines": [" ".join(one), " ".join(two)],
            "title": " ".join(title),
            "key": f"k{row % 5 % 2}",
        }
        for row, (one, two, title) in enumerate(rows)
    ]


RECORDS = _records()


def tables(options):
    """The rows and their reference, as texts."""
    gap, has_parts = "\n" if "passages" in options else " ", options.keys() & {"inside", "passages"}
    rows, items = (
        [{"text": gap.join(one["lines"][:count]), **one} for one in own]
        for own, count in ((RECORDS[:36], 2), (RECORDS[36:], 1 if has_parts else 2))
    )
    return [
        {name: [one[name] for one in own] for name in ("text", "title", "key")}
        for own in (rows, items)
    ]


def as_given(table, options):
    """In the form that the options ask for."""
    if options.get("metric") in ("cosine", "euclidean") and "embed" not in options:
        return table | {name: letter_counts(table[name]).tolist() for name in ("text", "title")}
    if "role" not in options:
        return table

    def chat(text, answer):
        return [{"role": "user", "content": text}, {"role": "assistant", "content": answer}]

    return table | {
        name: list(map(chat, table[name], table[name][::-1])) for name in ("text", "title")
    }


def units_of(text, options):
    text = re.sub(options.get("ignore", "$^"), "", text)
    steps = {"case": text.casefold(), "order": " ".join(sorted(text.split())), None: text}
    text = steps[options.get("normalize")]
    return (tuple(text.split()) if "unit" in options else text)[: options.get("truncate")]


def _jaccard(one, other, size):
    one, other = (
        {text[at : at + size] for at in range(max(len(text) - size, 0) + 1)}
        for text in (one, other)
    )
    return len(one ^ other), len(one | other)


def _angle(one, other):
    return max(1 - one @ other / (np.linalg.norm(one) * np.linalg.norm(other) or np.nan), 0)


@cache
def _measured(rows, metric, params):
    """Each pair's distance, and what that is divided by to give 1 - similarity."""
    params = dict(params)
    if metric in ("cosine", "euclidean"):
        rows = letter_counts([row if isinstance(row, str) else " ".join(row) for row in rows])
    measure = {
        "levenshtein": lambda a, b: (
            Levenshtein.distance(a, b, **params),
            Levenshtein.distance(a, "\0" * len(b), **params),
        ),
        "osa": lambda a, b: (OSA.distance(a, b), max(len(a), len(b))),
        "jaro": lambda a, b: (Jaro.distance(a, b), 1),
        "jaccard": lambda a, b: _jaccard(a, b, params.get("ngram", 3)),
        "cosine": lambda a, b: (_angle(a, b), 1),
        "euclidean": lambda a, b: (np.linalg.norm(a - b), 1),
        fuzz.token_sort_ratio: lambda a, b: (1 - fuzz.token_sort_ratio(a, b) / 100, 1),
        edits: lambda a, b: (edits(a, b), 1),
    }[metric]
    return np.array([[measure(a, b) for b in rows] for a in rows], float).transpose(2, 0, 1)


@cache
def _least_edits(item, rows):
    """Between the item and a stretch of each row, by the plain table with free ends."""
    units = _padded(rows)
    columns = np.arange(units.shape[1] + 1)
    scores = np.zeros((len(rows), len(columns)), int)
    for unit in item:
        below = scores + 1
        below[:, 1:] = np.minimum(below[:, 1:], scores[:, :-1] + (units != hash(unit)))
        scores = np.minimum.accumulate(below - columns, axis=1) + columns
    return scores.min(1)


@cache
def _padded(rows):
    return np.array(list(zip_longest(*(map(hash, row) for row in rows), fillvalue=-1))).T


class Plain:
    """One call, done the plain way. `options` has the values that were still to be tuned."""

    def __init__(self, given):
        self.options = options = dict(given)
        if "min_length" in options:
            options["min_length"] = 10 if "unit" in options else 50
        self.least = options.get("min_length", 8 if "unit" in options else 32)
        ours, theirs = tables(options)
        names = options.get("column", ["text"])
        self.places = [(row, 0) for row in range(36)]
        self.cells = list(zip(*map(ours.get, names), strict=True))
        if "passages" in options:
            lines = [
                ((row, line.start()), (line[0],))
                for row, text in enumerate(ours["text"])
                for line in re.finditer(".+", text)
                if len(line[0].split() if "unit" in options else line[0]) >= self.least
            ]
            self.places, self.cells = map(list, zip(*lines, strict=True))
        names = [options["against_column"]] if "against_column" in options else names
        self.items = list(zip(*map(theirs.get, names), strict=True))
        keys = [*(ours["key"][row] for row, _ in self.places), *theirs["key"]]
        self.keys = [
            ("by" in options and key, [re.findall(options.get("same", "$^"), cell) for cell in row])
            for key, row in zip(keys, self.cells + self.items, strict=True)
        ]
        self.rows = len(self.cells)
        is_even = len(self.cells[0]) == len(self.items[0])
        self.gaps = self._gaps(self.cells + self.items if is_even else self.cells)

    def _gaps(self, rows):
        options, size = self.options, len(rows)
        metric = options.get("metric", "levenshtein")
        metric = "cosine" if "embed" in options and metric == "levenshtein" else metric
        params = tuple(options.get("metric_params", {}).items())
        columns = [
            _measured(tuple(units_of(cell, options) for cell in column), metric, params)
            for column in zip(*rows, strict=True)
        ]
        is_whole = "eps" in options and metric in ("levenshtein", "osa", "euclidean", edits)
        columns = [(far, np.ones_like(far) if is_whole else scale) for far, scale in columns]
        apart = np.max([far / scale for far, scale in columns], axis=0)
        values = np.unique(apart[np.isfinite(apart)].round(9))
        place = values.searchsorted(np.nanquantile(apart, 0.12)).clip(1, len(values) - 2)
        limit = values[place : place + 2].mean().item()
        limit = min(limit, 4 if is_whole else 0.25) if "inside" in options else limit
        if "eps" in options:
            options["eps"] = limit = int(limit) if is_whole and metric != "euclidean" else limit
        elif "similarity" in options:
            options["similarity"] = round(1 - limit, 6)
        if "eps" in options or "similarity" in options or metric == "cosine":
            close = apart <= (limit if options.keys() & {"eps", "similarity"} else 0.1)
        else:
            filled = np.ones(size, bool)
            close = np.all([gaps_within(*column, filled) < np.inf for column in columns], axis=0)
        same = np.array([[one == other for other in self.keys[:size]] for one in self.keys[:size]])
        return np.where(close & same, apart, np.inf)

    def pairs(self):
        options, rows = self.options, self.rows
        if "against" not in options:
            return np.argwhere(np.triu(self.gaps[:rows, :rows] < np.inf, 1)).tolist()
        if "inside" not in options:
            return np.argwhere(self.gaps[:rows, rows:] < np.inf).tolist()
        texts, items = (
            tuple(units_of("\n".join(row), options) for row in side)
            for side in (self.cells, self.items)
        )
        found = []
        for number, item in enumerate(items):
            size = min(len(item), options.get("window", len(item)))
            budget = options.get("eps", int((1 - options.get("similarity", 0.8)) * size + 1e-9))
            if len(item) >= self.least:
                parts = (item[at : at + size] for at in range(len(item) - size + 1))
                least = np.min([_least_edits(part, texts) for part in parts], axis=0)
                found += [[row, number] for row in np.flatnonzero(least <= budget).tolist()]
        return sorted(pair for pair in found if self.keys[pair[0]] == self.keys[rows + pair[1]])

    def clusters(self, rows=None):
        rows = range(self.rows) if rows is None else rows
        gaps, weights = self.gaps[np.ix_(rows, rows)], self.options.get("sample_weight")
        return dbscan(gaps, self.options.get("min_samples", 2), weights)

    def removed(self):
        """The row and start of each removed row or passage."""
        options, keep = self.options, self.options.get("keep")
        gone = {row for row, _ in self.pairs()} if "against" in options else set()
        rest = [row for row in range(self.rows) if row not in gone]
        if "against" in options and "within" not in options:
            rest = []
        is_vectors = options.get("metric") in ("cosine", "euclidean") and "embed" not in options
        worth = [
            keep[row]
            if isinstance(keep, list)
            else bool(keep and not is_vectors) * len("".join(cells))
            for (row, _), cells in zip(self.places, self.cells, strict=True)
        ]
        order = sorted(rest, key=lambda row: -worth[row])
        if "transitive" in options:
            labels = dict(zip(rest, self.clusters(rest)[0], strict=True))
            best = {labels[row]: row for row in reversed(order)}
            gone |= {row for row in rest if labels[row] >= 0 and best[labels[row]] != row}
            compared = [[units_of(cell, options) for cell in cells] for cells in self.cells]
            firsts = {str([compared[row], self.keys[row]]): row for row in reversed(order)}
            gone |= set(rest) - set(firsts.values())  # copies go even as noise
        else:
            gone |= set(greedy(self.gaps, order, range(self.rows)))
        return [self.places[row] for row in sorted(gone)]

    def check(self, job, result):
        if job == "dedup" and "passages" in self.options:
            assert list(zip(result.cuts.row, result.cuts.start, strict=True)) == self.removed()
        elif job == "dedup":
            assert [(row, 0) for row in result.removed] == self.removed()
        elif job == "pairs":
            assert np.column_stack([result.left, result.right]).tolist() == self.pairs()
        elif job == "split":
            part = np.isin(range(self.rows), result["test"])
            assert sorted([*result["train"], *result["test"]]) == list(range(result.stats.rows))
            assert all(part[one] == part[other] for one, other in self.pairs())
        else:
            (result,) = result if job == "sweep" else [result]
            assert result.labels[: self.rows].tolist() == self.clusters()[0]
