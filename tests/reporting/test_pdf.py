"""One report with a logo, a stylesheet and awkward text is written once, and read back."""

import io
import json
import os
import re
import subprocess
import sys

import pytest
from hard_case import hard_case
from helpers import STARTER, edited, need, need_pango, run, saved
from PIL import Image
from pypdf import PdfReader, PdfWriter

import sifverify
from sifverify.reporting.pdf.assembly import assemble
from sifverify.studies.attachments import read_evidence

pytestmark = pytest.mark.xdist_group("pdf")

NAME = '<b>Süd</b> λ & $x^2$ "}</style> Ж'
SECRET = "text of a file that is no input"


@pytest.fixture(scope="module", autouse=True)
def pango():
    need_pango()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plant")
    at = STARTER.index("[devices.")
    style = '[report]\nlogo = "logo.png"\nstylesheet = "house.css"\npaper = "letter"\n'
    changes = ('"My first project"', f"'{NAME}'", "# date", "date", "format = 1", 'include = "unit/a.toml"')
    saved(folder, edited(STARTER[:at], *changes) + style)
    saved(
        folder / "unit", edited(STARTER[at:], "= 300", "= 3000", "PT-101A", "<i>PT</i>", "SIF-101", "$S$&1"), "a.toml"
    )
    leak = saved(folder, f'.lead::after {{ content: "{SECRET}" }}', "leak.css")
    saved(folder, f'@import url("{leak.as_uri()}"); .kind::after {{ content: " in house style" }}', "house.css")
    Image.new("RGB", (60, 20), "teal").save(folder / "logo.png")
    outcome = run("report", folder, "--output", folder / "out", "--format", "pdf,html,xlsx")
    assert (outcome.exit_code, outcome.stderr.count("Object")) == (1, 0)
    return folder


@pytest.fixture(scope="module")
def reader(folder):
    return PdfReader(folder / "out/report.pdf")


@pytest.fixture(scope="module")
def pages(reader):
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def test_every_page_has_the_document_revision_and_its_number(pages):
    for number, page in enumerate(pages, 1):
        assert "SIL-VER-001 · Revision A · 2026-01-31" in page
        assert f"Page {number} of {len(pages)}" in page


def test_the_cover_and_the_first_page(reader, pages):
    assert [round(side) for side in reader.pages[0].mediabox[2:]] == [612, 792]
    assert len(reader.pages[0].images) == 1
    for part in (NAME, "report in house style", "Prepared by Checked by Approved by"):
        assert part in pages[0]
    for part in ("0 of 1 function passes; 1 fails.", "$S$&1", "must be at least 3,000"):
        assert part in pages[2]


def test_all_that_an_assessor_looks_for(pages):
    text = " ".join(pages)
    for part in (
        "Common-cause model plain β",
        "<i>PT</i>",
        "Demand rate × mean down time = 0.1 /y ×",
        "NOT MET",
        "What would help",
        "Effect of the test interval",
        "The methods side by side",
        "Made-up example data",
        "What the result relies on",
        "checks against published figures agree",
        "It is no signature",
    ):
        assert part in text
    assert SECRET not in text


def test_contents_and_bookmarks_lead_to_their_pages(reader, pages):
    marks = [mark for entry in reader.outline for mark in (entry if isinstance(entry, list) else [entry])]
    places = {mark.title: reader.get_destination_page_number(mark) for mark in marks}
    assert len(places) == len(marks)
    for title in ("1 Summary", "3 Scope, method and assumptions", "4.1 $S$&1", "A Device data"):
        assert title in pages[places[title]]
        assert re.search(rf"{re.escape(title)}[^.]*[. ]+{places[title] + 1}\b", pages[1])


def test_it_is_pdf_a_3_with_every_input_attached(folder, reader):
    assert re.search(rb'pdfaid:part(="|>)3', reader.root_object["/Metadata"].get_data())
    assert "/OutputIntents" in reader.root_object
    names = ["project.toml", "unit/a.toml", "logo.png", "house.css", "out/results.json"]
    assert {name: content for name, (content,) in reader.attachments.items()} == {
        (folder / name).name: (folder / name).read_bytes() for name in names
    }
    assert len(reader.root_object["/AF"]) == len(names)


def test_the_same_inputs_give_the_same_bytes_elsewhere_and_later(folder, tmp_path):
    command = [sys.executable, "-m", "sifverify", "report", folder, "--format", "pdf,html,xlsx", "--jobs", "2"]
    subprocess.run(
        command, cwd=tmp_path, env={**os.environ, "TZ": "Asia/Tokyo", "PYTHONHASHSEED": "5"}, capture_output=True
    )
    for file in (folder / "out").iterdir():
        assert (tmp_path / "report" / file.name).read_bytes() == file.read_bytes(), file.name
        assert str(folder).encode() not in file.read_bytes().replace((folder / "leak.css").as_uri().encode(), b"")


def test_an_audit_agrees_and_its_extract_is_the_project(folder, tmp_path):
    outcome = run("audit", folder / "out/report.pdf", "--extract", tmp_path, "--against", folder)
    assert outcome.exit_code == 0
    for part in ("The results agree", "The project is the one reported", "no signature"):
        assert part in outcome.stdout
    assert run("verify", tmp_path, "--format", "json").stdout == (folder / "out/results.json").read_text()
    assert run("audit", folder / "out/report.pdf", "--extract", tmp_path).exit_code == 2

    saved(tmp_path / "unit", edited((folder / "unit/a.toml").read_text("utf-8"), "900 FIT", "90 FIT"), "a.toml")
    outcome = run("audit", folder / "out/report.pdf", "--against", tmp_path)
    assert outcome.exit_code == 1
    assert "NOT the one reported: it differs in unit/a.toml" in outcome.stdout


def forged(reader, path, name, old, new):
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    for attached, (content,) in reader.attachments.items():
        assert attached != name or old in content
        writer.add_attachment(attached, content.replace(old, new) if attached == name else content)
    writer.write(path)
    return path


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("results.json", b'"verdict": "fail"', b'"verdict": "pass"', "verdict: pass is reported, fail recomputed"),
        ("results.json", b'"pfd_avg": 0.001', b'"pfd_avg": 0.0001', "pfd_avg: 0.0001"),
        ("a.toml", b"900 FIT", b"100 FIT", "unit/a.toml is missing, or is not the file"),
    ],
)
def test_an_audit_catches_a_forgery(reader, tmp_path, name, old, new, said):
    outcome = run("audit", forged(reader, tmp_path / "forged.pdf", name, old, new))
    assert outcome.exit_code == 1
    assert said in outcome.stdout


@pytest.mark.parametrize("path", ["../../a.toml", "unit/../../a.toml", "C:/a.toml", "unit/NUL.toml", "..\\\\a.toml"])
def test_an_extract_stays_in_its_folder(reader, tmp_path, path):
    report = forged(reader, tmp_path / "forged.pdf", "results.json", b'"unit/a.toml"', f'"{path}"'.encode())
    inside = tmp_path / "a/b/c"
    assert run("audit", report, "--extract", inside).exit_code in (1, 2)
    assert [file for file in tmp_path.rglob("*") if file.is_file() and not file.is_relative_to(inside)] == [report]


def test_a_file_that_is_no_report_is_refused(folder, tmp_path):
    content, plain = (folder / "out/report.pdf").read_bytes(), io.BytesIO()
    PdfWriter().write(plain)
    for damaged in (b"", content[: len(content) // 2], plain.getvalue()):
        (tmp_path / "a.pdf").write_bytes(damaged)
        assert run("audit", tmp_path / "a.pdf").exit_code == 2


def test_no_word_of_a_hard_case_leaves_the_margins(tmp_path):
    pdftotext = need("pdftotext")
    run("report", saved(tmp_path, hard_case(2)), "--output", tmp_path, "--format", "pdf")
    words = subprocess.check_output([pdftotext, "-bbox", tmp_path / "report.pdf", "-"], encoding="utf-8")
    edges = [
        (float(left), float(right)) for left, right in re.findall(r'xMin="([\d.-]+)" yMin="\S+" xMax="([\d.]+)"', words)
    ]
    margin = 16 / 25.4 * 72
    assert min(left for left, _ in edges) > margin - 1
    assert max(right for _, right in edges) < 595.3 - margin + 1
    assert all(word in words for word in ("Υπερπίεση", "Превышение", "þrýstingur", "2oo16", "GD15_"))
    assert json.loads((tmp_path / "results.json").read_text())["sifs"][0]["verdict"] == "fail"


def test_more_files_than_pypdf_takes_by_default_are_attached_and_read_back(tmp_path):
    results = sifverify.verify(sifverify.load(saved(tmp_path))).to_json().encode()
    files = {"results.json": results, "project.toml": STARTER.encode(), **{f"{n}.toml": b"" for n in range(1100)}}
    blank = PdfWriter()
    blank.add_blank_page(100, 100)
    blank.write(frame := io.BytesIO())
    assert read_evidence(assemble(frame.getvalue(), [], [], files, None), "report.pdf").altered == []
