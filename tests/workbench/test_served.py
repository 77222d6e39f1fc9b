"""`sifverify serve` as a user starts it: who gets in, and the whole path in a real Chromium."""

import contextlib
import http.client
import signal
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from books import DEVICES, book
from helpers import QUIET_CHROMIUM, STARTER, edited, need, need_pango, run, saved
from in_service import HEADER, plant
from playwright.sync_api import expect, sync_playwright

pytestmark = pytest.mark.xdist_group("workbench")

MARKUP = "<img src=x onerror=\"document.title='run'\"></textarea></svg>"
REGISTER = """Project:,Made-up gas plant

SIF,Name,SIL,Subsystem,Voting,Device,Tags,β,Turnaround (months)
SIF-1,High pressure,2,Sensor,2oo3,pt,PT-1A/B/C,5 %,12
,,,Logic,,none,,,
,,,Final element,1oo1,sov + valve,XV-1,,48
"""


@contextlib.contextmanager
def serving(folder, *options):
    command = [sys.executable, "-m", "sifverify", "serve", folder, "--no-browser", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().split()[-1]
        finally:
            process.send_signal(signal.SIGTERM)
            assert "Traceback" not in process.communicate(timeout=30)[1]


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with serving(saved(tmp_path_factory.mktemp("guarded")).parent) as found:
        yield urlsplit(found)


def status(address, path, method="GET", **headers):
    with contextlib.closing(http.client.HTTPConnection(address.hostname, address.port, timeout=30)) as connection:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status


def test_only_its_own_address_gets_in(address):
    own, foreign = f"http://{address.netloc}", "example.invalid"
    assert address.hostname == "127.0.0.1"
    assert [status(address, address.path), status(address, address.path, Origin=own)] == [200, 200]
    refused = [
        *(
            status(address, path)
            for path in ("/", "/static/workbench.js", address.path[:-2], address.path.swapcase(), "/%C3%A4/")
        ),
        status(address, address.path, Host=f"{foreign}:{address.port}"),
        *(
            status(address, f"{address.path}do/undo", "POST", Origin=origin)
            for origin in (f"http://{foreign}", "null", f"{own}0")
        ),
    ]
    assert set(refused) == {403}


def test_each_run_has_its_own_token_and_may_choose_its_port(address, tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with serving(tmp_path, "--port", str(port)) as found:
        assert (urlsplit(found).port, status(urlsplit(found), address.path)) == (port, 403)
        assert run("serve", tmp_path, "--no-browser", "--port", port).exit_code == 3


@pytest.fixture(scope="module")
def browser():
    chromium = need("chromium")
    with sync_playwright() as playwright:
        yield (launched := playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM))
        launched.close()


@contextlib.contextmanager
def opened(browser, folder):
    """It fails on any error of the page, and on any request to another place."""
    with serving(folder) as address, browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page, faults = context.new_page(), []
        page.set_default_timeout(60_000)
        expect.set_options(timeout=60_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda request: request.url.startswith((address, "data:")) or faults.append(request.url))
        page.goto(address)
        yield page
        assert faults == []


def save(page):
    page.get_by_role("link", name="Review and save").click()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#message")).to_contain_text("Saved project.toml")


def test_from_a_register_to_the_pdf(browser, tmp_path):
    need_pango()
    register, folder = tmp_path / "register.xlsx", tmp_path / "plant"
    register.write_bytes(book(Register=REGISTER, Devices=DEVICES))
    with opened(browser, folder) as page:
        page.locator("input[type=file]").set_input_files(register)
        expect(page.get_by_role("row", name="Turnaround")).to_contain_text("left out")
        page.get_by_label("Key for Turnaround (months)").fill("proof_test_interval")
        page.get_by_role("button", name="Read again").click()
        expect(page.get_by_role("row", name="Turnaround")).to_contain_text("proof_test_interval [months]")
        page.get_by_role("button", name="Import").click()

        page.get_by_role("link", name="SIF-1, Demand rate").click()
        page.get_by_label("Demand rate").fill("0.1 /y")
        expect(page.locator(".now")).to_contain_text("FAIL")
        save(page)
        before = (folder / "project.toml").read_text("utf-8")

        page.get_by_role("link", name="SIF-1").click()
        page.get_by_role("link", name="Edit final element").first.click()
        page.locator("#field-proof_test_interval").fill("12")
        expect(page.locator("#note-proof_test_interval")).to_contain_text("has no unit")
        page.locator("#field-proof_test_interval").press_sequentially(" months")
        expect(page.locator(".now")).to_contain_text("PASS")
        expect(page.locator(".before")).to_contain_text("FAIL")
        page.get_by_role("link", name="Review and save").click()
        expect(page.locator("#review")).to_contain_text("fail → pass")
        save(page)
        assert (folder / "project.toml").read_text("utf-8") == edited(before, '"48 months"', '"12 months"')

        page.get_by_role("link", name="Report").click()
        page.get_by_role("button", name="Make the report").click()
        with page.expect_download() as download:
            page.get_by_role("link", name="report.pdf").click()
        download.value.save_as(tmp_path / "downloaded.pdf")
    assert run("audit", tmp_path / "downloaded.pdf", "--against", folder).exit_code == 0
    assert {path.name for path in folder.iterdir()} == {"project.toml", "report"}


def test_the_keyboard_alone_tries_a_remedy_and_undoes_it(browser, tmp_path):
    def tab_to(name):
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate(
                "document.activeElement.getAttribute('aria-label') || document.activeElement.textContent"
            ).startswith(name):
                with page.expect_navigation():
                    return page.keyboard.press("Enter")
        raise AssertionError(f"{name} cannot be reached")

    with opened(browser, saved(tmp_path, edited(STARTER, "target_rrf = 300", "target_rrf = 900"))) as page:
        for name in ("SIF-101", "Edit sensor", "Find remedies", "Try"):
            tab_to(name)
        expect(page.locator(".now")).to_contain_text("PASS")
        tab_to("Undo")
        expect(page.locator(".now")).to_contain_text("FAIL")


def test_the_page_follows_the_disk_and_users_text_stays_text(browser, tmp_path):
    with opened(browser, saved(tmp_path)) as page:
        text = STARTER
        for old in (
            '"My first project"',
            '"SIF-101"',
            '"PT-101A"',
            '"High pressure closes the inlet"',
            '"Made-up example data"',
        ):
            text = edited(text, old, f"'''{MARKUP}'''")
        saved(tmp_path, text)
        page.get_by_role("link", name=MARKUP).last.wait_for()
        page.locator("#functions a").click()
        expect(page.locator(".diagram")).to_contain_text("<img")
        page.get_by_label("Hazard", exact=True).fill(MARKUP)
        expect(page.get_by_role("link", name="Review and save")).to_be_visible()
        saved(tmp_path, theirs := text + "# theirs\n")
        page.get_by_role("link", name="See your changes").click()
        expect(page.get_by_role("button", name="Save", exact=True)).to_be_disabled()
        for address in ("library", "files?name=project.toml"):
            page.goto(page.url.rpartition("/")[0] + f"/{address}")
            assert (page.locator("img").count(), page.title() == "run") == (0, False)
    assert (tmp_path / "project.toml").read_text("utf-8") == theirs


def test_a_begun_reason_outlasts_typing_and_a_lost_server_shows_no_verdict(browser, tmp_path):
    with opened(browser, saved(tmp_path, edited(STARTER, "target_rrf = 300", "energise_to_trip = true"))) as page:
        page.get_by_role("link", name="SIF-101").click()
        page.get_by_text("Accept with a reason").click()
        page.get_by_label("Why it is acceptable").fill("Air is in the valve's rate")
        page.locator("#field-target_rrf").fill("x")
        expect(page.locator(".now")).to_contain_text("No result")
        page.locator("#field-target_rrf").fill("200")
        page.get_by_role("button", name="Accept", exact=True).click()
        expect(page.locator(".now")).to_contain_text("PASS")
        expect(page.locator(".findings")).to_contain_text("Accepted: Air is in")
        page.evaluate("void (window.fetch = () => Promise.reject(new TypeError()))")
        page.locator("#field-target_rrf").fill("9000")
        expect(page.locator("#offline")).to_be_visible()
        expect(page.locator(".now .verdict")).to_be_hidden()


def test_an_answer_goes_with_its_question_its_records_and_its_server(browser, tmp_path):
    with opened(browser, plant(tmp_path)) as page:
        page.get_by_role("link", name="see the verdicts as operated").click()
        expect(page.locator("#summary")).to_contain_text("2 pass as operated")
        page.get_by_role("link", name="What if").click()
        page.get_by_label("Tag").fill("PT-1")
        page.get_by_label("For how long").fill("3 mo")
        page.keyboard.press("Enter")
        answer = page.locator("#answer .large")
        expect(answer).to_contain_text("✓ MET")
        page.get_by_label("For how long").fill("4 mo")
        expect(answer).to_be_hidden()
        page.get_by_role("button", name="Answer").click()
        expect(answer).to_be_visible()

        saved(tmp_path, HEADER, "records.csv")
        expect(answer).to_contain_text("NOT MET")
        expect(page.get_by_label("For how long")).to_have_value("4 mo")
        page.get_by_role("link", name="Schedule").click()
        with page.expect_download() as download:
            page.get_by_role("link", name="iCalendar").click()
        assert "OVERDUE since 2022-01-01" in download.value.path().read_text("utf-8")

        page.go_back()
        expect(answer).to_be_visible()
        page.evaluate("void (window.fetch = () => Promise.reject(new TypeError()))")
        expect(answer).to_be_hidden()
