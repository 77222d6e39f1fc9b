"""The HTML report in a real Chromium."""

import pytest
from helpers import IDEAL, QUIET_CHROMIUM, SOUND, STARTER, edited, need, run, saved, text, whole
from playwright.sync_api import sync_playwright

pytestmark = pytest.mark.xdist_group("html")

MARKUP = "<img src=x onerror=\"document.title='run'\"></script></svg></style>"


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    chromium, folder = need("chromium"), tmp_path_factory.mktemp("html")
    rates = {"F2": 2000, "F10": 30, MARKUP: 500}
    sifs = [
        whole({"device": name, "tags": [MARKUP]}, id=name, name=MARKUP, description=MARKUP, target_sil=2)
        for name in rates
    ]
    sifs[0]["target_rrf"] = 1000
    devices = {name: {**SOUND, "lambda_du": f"{rate} FIT", "source": MARKUP} for name, rate in rates.items()}
    saved(folder, text(sifs, devices | IDEAL, analysis={"samples": 100}, project={"name": MARKUP, "document": MARKUP}))
    assert run("report", folder, "--output", folder, "--format", "html").exit_code == 1
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)
        page, events = browser.new_context(offline=True).new_page(), []
        page.on("request", lambda request: events.append(request.url))
        page.on("pageerror", events.append)
        page.on("console", events.append)
        page.goto((folder / "report.html").as_uri())
        yield page, events
        browser.close()


def shown(page):
    return page.locator("#functions tbody tr:visible td:first-child").all_text_contents()


def test_it_fetches_nothing_and_users_text_stays_text(opened):
    page, events = opened
    assert events == [page.url]
    assert page.title() == f"SIL verification report: {MARKUP}"
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)
    assert page.locator(".function .name").all_text_contents() == [MARKUP] * 3
    assert page.locator(".function svg").count() == 3 * 4


def test_the_summary_sorts_by_number(opened):
    page, _ = opened
    page.get_by_role("button", name="Value").click()
    assert shown(page) == ["F10", MARKUP, "F2"]
    page.get_by_role("button", name="Value").click()
    assert shown(page) == ["F2", MARKUP, "F10"]
    page.get_by_role("button", name="Function").click()
    assert shown(page)[1:] == ["F2", "F10"]


def test_the_summary_filters(opened):
    page, _ = opened
    page.select_option("#filter-verdict", "fail")
    assert (shown(page), page.text_content("#filter-count")) == (["F2"], "1 of 3 shown")
    page.select_option("#filter-verdict", "")
    page.fill("#filter-text", "f10")
    assert shown(page) == ["F10"]
    page.fill("#filter-text", "")


def test_every_link_has_its_target(opened):
    page, _ = opened
    assert page.evaluate("[...document.links].filter(a => !document.getElementById(a.hash.slice(1))).length") == 0


def with_template(folder, template, name="cover.html"):
    saved(folder / "templates", template, name)
    saved(folder, edited(STARTER, "[defaults]", '[report]\ntemplates = "templates"\n[defaults]'))
    return run("report", folder, "--output", folder / "out", "--format", "html", "--samples", "0")


def test_a_template_can_be_replaced_or_extended(tmp_path):
    assert with_template(tmp_path, '<p>For {{ project.name }}</p>{% include "built-in/cover.html" %}').exit_code == 0
    html = (tmp_path / "out/report.html").read_text("utf-8")
    assert "<p>For My first project</p>" in html
    assert "Approved by" in html


@pytest.mark.parametrize(
    "template",
    [
        "{{ project.__class__.__mro__ }}",
        "{{ results.append(1) }}",
        '{% include "../project.toml" %}',
        "{{ nothing }}",
        "{% if %}",
    ],
)
def test_a_template_stays_in_its_sandbox(tmp_path, template):
    outcome = with_template(tmp_path, template)
    assert (outcome.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert outcome.stderr.startswith("cover.html:1: the template fails")


@pytest.mark.parametrize(
    ("template", "place"),
    [
        ("<p>\n\n\n{{ f.nmae }}", "function.html:4"),
        ('<p>\n{% include "own.html" %}', "own.html:3"),
        ('{% set f = none %}\n{% include "built-in/function.html" %}', "function.html:2"),
    ],
)
def test_only_the_template_at_fault_is_named(tmp_path, template, place):
    saved(tmp_path / "templates", "<p>{# own.html #}</p>", "cover.html")
    saved(tmp_path / "templates", "<p>\n\n{{ nothing }}", "own.html")
    assert with_template(tmp_path, template, "function.html").stderr.startswith(f"{place}: the template fails")
