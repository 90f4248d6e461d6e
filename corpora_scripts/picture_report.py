#!/usr/bin/env python3
"""Makes docs/report.png, the README's picture: the top of the page for sample.txt.

Needs Playwright, and Chromium on PATH.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

HERE = Path(__file__).resolve().parent
PICTURE = HERE.parent / "docs" / "report.png"
WIDTH = 960
CLUSTERS = 3


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        sys.exit("There is no chromium on PATH. Install it, and run this again.")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder) / "report.html"
        command = [sys.executable, "-m", "textdbscan", "cluster", "sample.txt", "--report"]
        subprocess.run([*command, report], cwd=HERE, check=True, stdout=subprocess.DEVNULL)
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": WIDTH, "height": 600}, device_scale_factor=1.5)
        page.goto(report.as_uri())
        height = page.locator(".card").nth(CLUSTERS).evaluate("card => card.offsetTop")
        page.set_viewport_size({"width": WIDTH, "height": height})
        page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()
