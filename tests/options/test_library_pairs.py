"""Each two options, in each function that takes them: the plain answer, or else a refusal."""

import inspect
from itertools import combinations_with_replacement

import pytest
from option_pairs import SETTINGS, TUNED, Plain, as_given, clash, mixed, tables

import textdbscan as td
from textdbscan.options import Keywords

JOBS = {
    "dedup": td.deduplicate,
    "cluster": td.cluster,
    "pairs": td.find_pairs,
    "split": td.split,
    "sweep": td.sweep,
}
TAKES = {
    job: {*inspect.signature(function).parameters, *Keywords.__annotations__}
    - {"texts", "keywords"}
    for job, function in JOBS.items()
}
PAIRS = list(combinations_with_replacement(SETTINGS, 2))


def test_every_option_has_a_setting():
    assert set().union(*TAKES.values()) == set().union(*SETTINGS.values())


@pytest.mark.filterwarnings("ignore:.*(group|has none)")  # a split of so few rows is uneven
@pytest.mark.parametrize("first", SETTINGS)
@pytest.mark.sampled
def test_each_pair_works_or_is_refused(first, client, tmp_path):
    for second in (other for one, other in PAIRS if one == first):
        if (options := mixed(SETTINGS[first], SETTINGS[second])) is None:
            continue
        plain, (ours, theirs) = Plain(options), (as_given(t, options) for t in tables(options))
        for job in (job for job in JOBS if options.keys() <= TAKES[job]):
            real = {"against": theirs, "client": client, "work_dir": tmp_path / job / second}
            given = {name: real.get(name, value) for name, value in plain.options.items()}
            given = {"column": "text"} | given
            print(job, first, second)
            if reason := clash(job, options):
                with pytest.raises((ValueError, TypeError), match=reason):
                    JOBS[job](ours, **given)
            else:
                plain.check(job, JOBS[job](ours, **given))
                assert real["work_dir"].exists() == ("work_dir" in options)


# These change how the answer is found, what the rows look like, or only a split.
ASIDE = {"algorithm", "rho", "n_jobs", "progress", "client", "work_dir", "role", "sizes", "seed"}
MATTERING = [name for name, own in SETTINGS.items() if ASIDE.isdisjoint(own)]


@pytest.mark.parametrize("name", sorted(set(MATTERING) - {"min_length", "stratify"}))
def test_each_option_changes_the_plain_answer(name):
    """So the test above would notice one that is ignored."""

    def answers(options):
        plain = Plain(options)
        return plain.pairs(), plain.clusters(), plain.removed()

    options = SETTINGS[name]
    last = list(options)[-1]
    without = {key: value for key, value in options.items() if key != last or value is TUNED}
    assert answers(options) != answers({} if without == options else without)
