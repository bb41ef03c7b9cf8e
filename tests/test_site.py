"""The site builds without a warning, and it and the report hold up in a browser."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import sync_playwright

import tsest_nb as ts
from docs.pages import is_for_users
from tests.support import ROOT
from tsest_nb.workflow.cli import main

pytestmark = pytest.mark.xdist_group("site")

INSPECT = """async () => {
    if (document.querySelector(".math")) await MathJax.startup.promise;
    const all = selector => [...document.querySelectorAll(selector)];
    const prose = (document.querySelector("article") || document.body).cloneNode(true);
    prose.querySelectorAll("pre, code, mjx-container, style, script").forEach(node => node.remove());
    return {
        latex: prose.textContent.match(/\\$|\\\\[a-zA-Z(\\[]+/g) || [],
        errors: all("mjx-merror, mjx-mtext[style*='red']").map(node => node.textContent),
        images: all("img").filter(image => !image.naturalWidth).map(image => image.src),
        links: all("a[href]").map(link => link.href),
        ids: all("[id]").map(node => node.id),
        formulas: all("mjx-container").length,
    };
}"""

# Laying out and painting the pages would nearly double the time, and nothing inspected depends on it.
UNPAINTED = """
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("html { display: none }");
    document.adoptedStyleSheets = [sheet];
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site") / "html"
    subprocess.run([sys.executable, "-m", "docs.build", folder], cwd=ROOT, check=True)
    return folder


@pytest.fixture
def page():
    "A browser page that fails the test on a script error, a missing file or an outside request."
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on the path")
    with sync_playwright() as playwright:
        page, faults = playwright.chromium.launch(executable_path=chromium).new_page(offline=True), []
        page.on(
            "request",
            lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url),
        )
        page.on(
            "requestfailed", lambda request: "ABORTED" in request.failure or faults.append(request.url)
        )
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        yield page
    assert not faults


def test_every_notebook_has_a_page_and_a_download(site):
    for path in ROOT.glob("nbs/[0-9a-z]_*/*.ipynb"):
        name = path.relative_to(ROOT)
        assert f"_sources/{name}" in (site / name).with_suffix(".html").read_text()
        assert (site / "_sources" / name).read_bytes() == path.read_bytes()


def test_the_reference_covers_every_public_name(site):
    text = re.sub("<[^>]*>", "", (site / "docs/reference.html").read_text())
    assert all(f"ts.{name}" in text for name in ts.__all__)
    for cls in (ts.Fit, ts.ARMA):
        assert all(name in text for name in dir(cls) if is_for_users(cls, name))
    assert "estimation_sample" not in text
    assert "reference.html#ts-fit" in (site / "nbs/2_estimation/01_yule_walker.html").read_text()


def test_every_page_renders_with_working_links(site, page):
    page.add_init_script(UNPAINTED)
    found = {}
    for path in sorted([site / "index.html", *site.glob("nbs/*/*.html"), *site.glob("docs/*.html")]):
        page.goto(path.as_uri())
        found[path] = page.evaluate(INSPECT)
    faults = [
        (path.name, kind, one[kind])
        for path, one in found.items()
        for kind in ("latex", "errors", "images")
        if one[kind]
    ]
    for path, one in found.items():
        for link in (urlsplit(link) for link in one["links"] if link.startswith("file:")):
            target = Path(unquote(link.path))
            if not target.exists() or (
                link.fragment and unquote(link.fragment) not in found[target]["ids"]
            ):
                faults.append((path.name, "link", link.geturl()))
    assert not faults
    assert sum(one["formulas"] for one in found.values()) > 500


def test_search_finds_a_chapter(site, page):
    page.goto(f"{(site / 'search.html').as_uri()}?q=backcasting")
    assert page.wait_for_selector("#search-results a[href*='04_backcasting']")


def test_the_report_is_self_contained(page, tmp_path):
    assert main(["usaccdeaths", "--report", str(tmp_path / "report.html")]) == 0
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("img").count() == 2 and not page.evaluate(INSPECT)["images"]
