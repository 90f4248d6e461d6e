"""The page, in a real browser. Every test also fails on a console error or a request."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import textdbscan
from textdbscan.io.places import Source
from textdbscan.reports import html_form, save_report
from textdbscan.reports.model import ClusterReport
from textdbscan.reports.origin import Origin, SideOrigin

PAIRS = [chr(0x4E00 + number) * 9 + end for number in range(30) for end in "ab"]
CHAIN = ["a" * (20 - edits) + "b" * edits for edits in range(12)]
HOSTILE = [
    "<script>console.error(1)</script>",
    "</script><img src=x onerror=console.error(1)>",
    "<!--<script>",
    "\"'`&amp; {{ 1 + 1 }} \\u003c",
    "**bold** [link](x) =1+1",
]


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("there is no chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    page, problems = browser.new_page(offline=True), []
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(error))
    page.on("request", lambda sent: sent.url.endswith("/r.html") or problems.append(sent.url))
    yield page
    page.close()
    assert problems == []


@pytest.fixture
def show(page, tmp_path):
    def show(result, origin=None, **options):
        path = tmp_path / "r.html"
        if origin:
            save_report(ClusterReport(result, origin), path)
        else:
            textdbscan.write_report(result, path, **options)
        page.goto(path.as_uri())

    return show


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_search_sort_and_paging_work_by_keyboard(page, show):
    show(textdbscan.cluster(PAIRS + CHAIN))
    status, first = page.locator("#status"), page.locator(".card h3").first
    expect(page.locator("h1")).to_have_text("72 of 72 rows (100.0%) are in 31 clusters")
    expect(first).to_contain_text("cluster 30")
    page.press("#next", "Enter")
    expect(status).to_have_text("26–31 of 31 clusters")
    expect(page.locator("#next")).to_be_disabled()
    page.press("#sort", "ArrowDown")
    expect(status).to_have_text("1–25 of 31 clusters")
    expect(first).to_contain_text("cluster 0")
    page.keyboard.type("/TEXTS:13")
    assert texts(page, ".place") == ["texts:13", "texts:14"]
    page.fill("#search", PAIRS[5])
    assert texts(page, ".place") == ["texts:5", "texts:6"]
    page.fill("#search", "absent")
    expect(status).to_have_text("Nothing on this page matches.")


def test_chains_are_flagged_and_closest_calls_come_by_margin(page, show):
    show(textdbscan.cluster(PAIRS[:2] + CHAIN))
    assert texts(page, ".flag") == ["chain: try a higher --min-samples"]
    page.press("[value=groups]", "ArrowRight")
    assert texts(page, ".figure") == ["rep.", "0.80", "rep.", "0.90"]
    page.keyboard.press("ArrowRight")
    expect(page.locator(".note:visible")).to_contain_text("similarity below 0.6")
    assert texts(page, ".figure") == ["rep.", "0.95", "0.90", "0.85", "0.80", "0.45"]
    page.get_by_text("Show 6 more texts").press("Enter")
    expect(page.locator(".line")).to_have_count(len(CHAIN))


def test_edits_are_marked_and_stretches_and_copies_unfold(page, show):
    long = "word " * 50 + "needle " + "word " * 50
    show(textdbscan.cluster([long + "cat", long + "dog", long + "cat"]))
    assert (texts(page, ".card del"), texts(page, ".card ins")) == (["cat"], ["dog"])
    assert "needle" not in page.inner_text(".card")
    page.locator(".first .text .fold").press("Enter")
    assert texts(page, ".first .text") == [long + "cat"]
    page.get_by_text("×2").click()
    assert texts(page, ".first .place") == ["texts:1", "texts:3"]
    page.fill("#search", "needle")
    expect(page.locator(".text").last).to_contain_text("needle")


def test_rows_and_the_names_of_files_and_columns_stay_text(page, show):
    rows, name = [*HOSTILE, "\x1b[31m\u202e\udc80\0"] * 2, "".join(HOSTILE).replace("/", "")
    result = textdbscan.cluster({"a": rows, "b": rows}, column=["a", "b"])
    show(result, Origin(SideOrigin([Source(name, 0, len(rows))], HOSTILE[1:3])))
    assert texts(page, ".text")[::2] == [*HOSTILE, r"\x1b[31m\u202e\udc80\x00"]
    assert texts(page, ".cell bdi")[:2] == HOSTILE[1:3]
    assert page.locator(".place").first.get_attribute("title") == f"{name}:1"
    for shown in page.title(), page.inner_text(".inputs"):
        assert all(text in shown for text in [name, *HOSTILE[1:3]])
    assert (page.locator("script").count(), page.locator("img, a").count()) == (2, 0)


def test_hostile_edits_stay_text_in_a_sweep(page, show):
    base = "word " * 60
    show(textdbscan.sweep([base, base + HOSTILE[1]], similarity=[0.8]))
    assert texts(page, ".card ins") == [HOSTILE[1]]


def test_a_kept_row_stands_apart_from_its_removed_copies(page, show):
    show(textdbscan.deduplicate(["hello", "hello", "hallo", "hello"], eps=1))
    expect(page.locator("h1")).to_have_text("3 of 4 rows (75.0%) match a kept row")
    assert texts(page, ".figure") == ["kept", "0", "1"]
    assert texts(page, ".where") == ["texts:1", "texts:2×2", "texts:3"]


def test_a_leak_is_shown_with_its_source(page, show):
    show(textdbscan.deduplicate(["other", "hallo"], against=["a", "b", "hello"]))
    assert texts(page, ".figure") == ["source", "0.80"]
    assert texts(page, ".place") == ["against:3", "texts:2"]


def test_a_sweep_has_curves_and_the_pairs_of_each_step(page, show):
    rows = ["0123456789", "012345678x", "hello", "hallo"]
    show(textdbscan.sweep(rows, similarity=[0.9, 0.8], min_samples=[2, 3]), truth=list("aabb"))
    expect(page.locator("h1")).to_contain_text("1.00, at similarity 0.8 and min-samples 2")
    assert (page.locator("svg").count(), page.locator("circle").count()) == (7, 28)
    assert texts(page, "[id='at-0.8'] .place") == ["texts:3", "texts:4"]


def test_a_dark_phone_fits_long_words_and_right_to_left_text(page, show):
    page.set_viewport_size({"width": 360, "height": 700})
    page.emulate_media(color_scheme="dark")
    show(textdbscan.cluster(["שלום לכולם", "שלום לכולן", "x" * 300, "x" * 301]))
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.locator(".text").first).to_have_css("direction", "rtl")
    expect(page.locator("body")).to_have_css("background-color", "rgb(17, 20, 25)")


@pytest.mark.parametrize("rows", [[], ["one", "another"]])
@pytest.mark.parametrize("find", [textdbscan.cluster, textdbscan.deduplicate])
def test_a_run_without_duplicates_says_so(page, show, find, rows):
    show(find(rows))
    expect(page.locator(".note")).to_contain_text("No duplicates were found")


def test_a_page_counts_the_clusters_that_it_leaves_out(page, show, monkeypatch):
    monkeypatch.setattr(html_form, "_BYTES_OF_ROWS", 2000)
    monkeypatch.setattr(html_form, "_BYTES_OF_CALLS", 0)
    show(textdbscan.cluster(PAIRS))
    rest = 30 - page.locator(".card").count()
    assert 5 < rest < 30
    note = f"leaves out the {rest} smallest clusters, with {2 * rest} rows"
    expect(page.locator(".note:visible")).to_contain_text(note)


def test_a_card_counts_the_rows_copies_and_characters_that_it_leaves_out(page, show):
    crowd = [f"{'x' * 30}{number}" for number in range(2201)]
    show(textdbscan.cluster(crowd + ["y" * 20_005] * 103))
    expect(page.locator("p.more")).to_contain_text("leaves out 200 more rows")
    expect(page.locator(".text").last).to_contain_text("5 more characters, left out")
    page.get_by_text("×103").click()
    expect(page.locator(".where").last).to_contain_text("and 3 more")


def test_the_same_input_gives_the_same_page(tmp_path):
    def written(jobs):
        textdbscan.write_report(textdbscan.cluster(PAIRS + CHAIN, n_jobs=jobs), tmp_path / "r.html")
        return re.sub(rb"[\d.]+ s</footer>", b"", (tmp_path / "r.html").read_bytes())

    assert written(1) == written(2)


def test_a_long_text_shows_its_first_edits_and_folds_the_rest(page, show):
    lines = [f"line {number} of a long text" for number in range(3000)]
    edited = [
        line.replace("long", "LONG") if n > 2000 and n % 9 == 0 else line
        for n, line in enumerate(lines)
    ]
    show(textdbscan.cluster(["\n".join(lines), "\n".join(edited)]))
    assert page.locator(".card").bounding_box()["height"] < 600
    assert texts(page, ".card ins")[0] == "LONG"
    page.get_by_text(re.compile(r"the rest, with \d+ edits")).click()
    assert set(texts(page, ".card del")) == {"long"}
    assert len(texts(page, ".card ins")) > 80


def test_a_leak_inside_a_row_is_shown_with_what_is_around_it(page, show):
    item = "How many apples does Ann have left after lunch?"
    row = f"{'filler ' * 900}{HOSTILE[1]} {item.replace('Ann', 'Bob')} The end."
    show(textdbscan.deduplicate([row], against=[item, item[::-1]], inside=True))
    assert texts(page, ".references td") == ["2", "1", "50.0%"]
    assert (texts(page, ".card del"), texts(page, ".card ins")) == (["Ann"], ["Bob"])
    before, after = texts(page, ".around")
    assert (before[0], before.endswith(f"{HOSTILE[1]} "), after) == ("…", True, " The end.")
