"""The HTML report: one file that fetches nothing. The summary is markup; the rows are data."""

import base64
import hashlib
import math
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from textdbscan import version
from textdbscan.reports.model import Report
from textdbscan.reports.overview import Overview
from textdbscan.reports.page.cards import Deck, script_json
from textdbscan.reports.page.curves import charts, threshold_of
from textdbscan.reports.summary import described, recall
from textdbscan.reports.sweep_model import SweepReport
from textdbscan.reports.wording import count, printable, sweep_figures

# The page stays under 5 MB, to be mailed. The rest is for its style, script and summary.
_BYTES_OF_ROWS = 4_800_000
_BYTES_OF_CALLS = _BYTES_OF_ROWS // 10

_PARTS = "textdbscan.reports.page"


def render_html(report: Report | SweepReport) -> Iterator[str]:
    import jinja2  # here, so that a run without a page doesn't wait for it

    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(_PARTS, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "count": count,
        "described": lambda side: printable(described(side)),
        "number": "{:,}".format,
        "printable": printable,
        "recall": recall,
        "script_json": script_json,
        "threshold": threshold_of,
    }
    style, script = (files(_PARTS).joinpath(n).read_text("utf-8") for n in ("page.css", "page.js"))
    name, facts = (
        ("sweep.html", _of_sweep(report))
        if isinstance(report, SweepReport)
        else ("groups.html", _of_groups(report))
    )
    return templates.get_template(name).generate(
        report=report,
        version=version.VERSION,
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        **facts,
    )


def _of_groups(report: Report) -> dict[str, Any]:
    overview, deck = Overview.of(report), Deck(report.result, report.origin)
    calls = deck.packed((deck.pair(*call) for call in overview.closest_calls), _BYTES_OF_CALLS)
    groups = deck.packed(deck.groups(overview, report.kind == "cluster"), _BYTES_OF_ROWS)
    largest_first = sorted(overview.sizes.tolist(), reverse=True)
    return {
        "overview": overview,
        "lists": {"groups": groups, "calls": calls},
        "names": list(deck.names),
        "chains": overview.chains,
        "left_out": largest_first[len(groups) :],
    }


def _of_sweep(report: SweepReport) -> dict[str, Any]:
    deck = Deck(report.results[0], report.origin)
    examples = {threshold_of(step): step.examples for step in report.steps}
    lists = {}
    for number, (threshold, pairs) in enumerate(examples.items(), 1):
        deck.stretches = {
            p.right.row: (p.start, p.end) for p in pairs if p.start is not None and p.end
        }
        first = report.rows if report.origin.reference else 0
        cards = (
            deck.pair(
                0, first + left.row, right.row, distance, math.nan if alike is None else alike
            )
            for left, right, distance, alike, *_ in pairs
        )
        lists[f"{threshold:g}"] = deck.packed(cards, _BYTES_OF_ROWS * number // len(examples))
    return {
        "charts": charts(report.steps),
        "figures": sweep_figures(report),
        "lists": lists,
        "names": list(deck.names),
        "chains": [],
    }
