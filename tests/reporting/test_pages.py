"""`audit` of the printed pages: of one whole report, and of a made-up document that is changed or set differently."""

import io
import sys
from dataclasses import replace

import pytest
from helpers import STARTER, edited, load_text, need_pango, run, saved
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import FreeText, Link, Rectangle
from pypdf.generic import ContentStream, DictionaryObject, NameObject, RectangleObject

import sifverify
from sifverify import proofreading, publishing
from sifverify.reporting.pdf import typesetting
from sifverify.reporting.pdf.comparison import compare
from sifverify.reporting.pdf.reading import read_page
from sifverify.studies.attachments import unpack
from sifverify.studies.audit.recomputing import recompute

pytestmark = pytest.mark.xdist_group("pages")

PLANT = edited(STARTER, "[defaults]", "[analysis]\nsamples = 50\n[defaults]")
ROWS = "".join(
    f"<tr><td>PT-{n}</td><td>Transmitter on the inlet of vessel {n}</td><td>{n}.2e-3</td></tr>" for n in range(1, 31)
)
PROSE = "".join(f"Remark {n} is a sentence of well-known words, long enough to be broken. " for n in range(12))
ITEMS = "".join(f"<li>Action {n} remains</li>" for n in range(14))
CHART = '<svg width="200" height="40"><text x="9" y="20" font-size="9">Years in service</text></svg>'
HTML = f"""<style>
@font-face {{ font-family: "DejaVu Sans"; src: url("font:regular") }}
html {{ font: 10pt "DejaVu Sans" }} h1 {{ font: inherit }} tr {{ break-inside: avoid }} thead {{ background: #ddd }}
a {{ display: block }} a::after {{ content: leader(".") target-counter(attr(href), page) }}
@page {{ size: 120mm 90mm; margin: 15mm;
  @top-left {{ content: "Revision 3" }} @bottom-right {{ content: "Page " counter(page) " of " counter(pages) }} }}
</style>
<a href="#tags">Tags</a><a href="#end">Conclusion</a><p>{PROSE}</p>{CHART}<ol>{ITEMS}</ol><h1 id="tags">Tags</h1>
<table><thead><tr><th>Tag</th><th>Service</th><th>PFDavg</th></tr></thead>{ROWS}</table>
<h1 id="end">Conclusion</h1><p>The verdict is <span>FAIL</span>, at SIL 2 and 4.7e-4.</p>"""
REFLOWS = ["html { letter-spacing: .4pt }", "html { line-height: 1.7 }", "p { word-break: break-all; line-height: 1 }"]


@pytest.fixture(scope="module")
def original():
    need_pango()
    return made()


def made(*changes, style=""):
    return typesetting.typeset(edited(HTML, *changes) + f"<style>{style}</style>").pdf


def compared(pdf, original, computed=()):
    return compare(pdf, original, lambda value: any(value == pytest.approx(known) for known in computed))


def last(pdf):
    return len(PdfReader(io.BytesIO(pdf)).pages)


def rewritten(pdf, change):
    writer = PdfWriter(clone_from=io.BytesIO(pdf))
    change(writer)
    writer.write(output := io.BytesIO())
    return output.getvalue()


def painted(writer, index, operators):
    page, content = writer.pages[index], ContentStream(None, writer)
    content.set_data(b"q\n" + page.get_contents().get_data() + b"\nQ\n" + operators.encode())
    page.replace_contents(content)


def around(page, word):
    """The left, bottom, right and top of a word."""
    characters = read_page(page).characters
    at = "".join(character.text for character in characters).index(word)
    first, final = characters[at], characters[at + len(word) - 1]
    return first.x - 2, first.y - 4, final.x + 1, first.y + 4


def test_a_file_that_was_only_saved_again_agrees_exactly(original):
    def compressed(writer):
        for page in writer.pages:
            page.compress_content_streams(level=1)

    assert compared(rewritten(original, compressed), original) == ([], [], [])


@pytest.mark.parametrize("style", REFLOWS)
def test_other_breaks_of_lines_and_pages_are_no_fault(original, style):
    other = made(style=style)
    for outcome in (compared(other, original), compared(original, other)):
        assert (outcome.faults, outcome.set_differently[0]) == ([], 1)


@pytest.mark.parametrize("style", ["", REFLOWS[1]])
@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("FAIL", "PASS", '"PASS," is printed, where the attached files give "FAIL,"'),
        ("SIL 2", "SIL 3", '"3" is printed, where the attached files give "2"'),
        ("4.7e-4", "4.6e-4", '"4.6e-4." is printed, where the attached files give "4.7e-4."'),
        ("4.7e-4", "47e-4", '"47e-4." is printed, where the attached files give "4.7e-4."'),
        ("verdict is", "verdict is not", '"not" was added'),
        ("<span>", '<span style="color: white">', '"FAIL" has another size or colour'),
        ("<span>", '<span style="font-size: .1pt">', '"FAIL" has another size or colour'),
    ],
)
def test_a_change_is_named_with_its_page(original, style, old, new, said):
    changed = made(old, new, style=style)
    assert compared(changed, original).faults == [f"page {last(changed)}: {said}"]


def test_the_margin_may_name_a_section_that_opens_a_page_only_there(original):
    running = "@page :nth(2) { @top-right { content: 'Conclusion' } }"
    assert compared(made(style=REFLOWS[1] + running), original).faults == []
    assert compared(made(style=running), original).faults == ['page 2: "Conclusion" does not belong in its margin']


def test_a_changed_label_of_a_chart_is_caught(original):
    (fault,) = compared(made("Years", "Hours"), original).faults
    assert '"Hours' in fault


def test_a_changed_margin_or_page_number_in_the_contents_is_caught(original):
    assert (
        'page 2: "Revision 4" does not belong in its margin' in compared(made("Revision 3", "Revision 4"), original)[0]
    )
    assert compared(made("target-counter(attr(href), page)", '"9"'), original).faults[0].startswith("page 1: ")


def test_a_figure_may_round_the_other_way_only_from_halfway(original):
    changed = made("4.7e-4", "4.8e-4")
    halfway = compared(changed, original, computed=[4.75e-4])
    assert (halfway.faults, "halfway" in halfway.remarks[0]) == ([], True)
    assert compared(changed, original, computed=[4.74e-4]).faults
    assert compared(made("SIL 2", "SIL 3"), original, computed=[2.5]).faults


@pytest.mark.parametrize(
    ("change", "page", "said"),
    [
        (lambda writer: writer.insert_blank_page(index=2), 3, "none of the report's text"),
        (lambda writer: writer.insert_page(writer.pages[1], 2), 3, "was added"),
        (lambda writer: writer.remove_page(2), 3, "is missing"),
        (lambda writer: writer.pages[1].rotate(180), 2, "turned"),
        (lambda writer: setattr(writer.pages[1], "cropbox", RectangleObject((0, 0, 99, 99))), 2, "hidden"),
        (lambda writer: writer.add_annotation(1, FreeText(text="PASS", rect=(9, 9, 60, 30))), 2, "(FreeText)"),
        (lambda writer: writer.add_annotation(1, Rectangle((9, 9, 60, 30), interior_color="ffffff")), 2, "(Square)"),
        (lambda writer: writer.add_annotation(1, Link(rect=(9, 9, 60, 30), url="a:", border=[0, 0, 9])), 2, "(Link)"),
        (
            lambda writer: writer.root_object["/Names"].update({NameObject("/JavaScript"): DictionaryObject()}),
            1,
            "script",
        ),
        (lambda writer: painted(writer, 1, "BT /Other 9 Tf 20 100 Td (PASS) Tj ET"), 2, '"PASS" was added'),
        (lambda writer: painted(writer, 1, "9 0 0 9 5 5 cm BI /W 1 /H 1 /CS /G /BPC 8 ID a EI "), 2, "picture"),
    ],
)
def test_a_page_that_was_added_removed_or_drawn_on_is_named(original, change, page, said):
    faults = compared(rewritten(original, change), original).faults
    assert any(fault.startswith(f"page {page}: ") and said in fault for fault in faults), faults


@pytest.mark.parametrize("cover", ["1 g {0} {1} m {2} {1} l {2} {3} l {0} {3} l f", "1 G 9 w {0} {1} m {0} {3} l S"])
def test_a_word_that_is_painted_over_is_named(original, cover):
    changed = rewritten(original, lambda writer: painted(writer, -1, cover.format(*around(writer.pages[-1], "FAIL"))))
    (fault,) = compared(changed, original).faults
    assert fault.startswith(f'page {last(original)}: "') and "F" in fault and fault.endswith("is covered or hidden")


def test_a_drawing_beside_the_text_is_no_exact_agreement(original):
    assert compared(rewritten(original, lambda writer: painted(writer, 1, "5 5 9 9 re f")), original) == ([], [2], [])


@pytest.mark.parametrize("covers", [False, True])
def test_a_signature_may_stand_where_it_covers_nothing(original, covers):
    def signed(writer):
        area = RectangleObject(around(writer.pages[-1], "FAIL") if covers else (5, 5, 30, 15))
        field = {"/Subtype": NameObject("/Widget"), "/FT": NameObject("/Sig"), "/Rect": area}
        writer.add_annotation(writer.pages[-1], DictionaryObject({NameObject(k): v for k, v in field.items()}))

    outcome = compared(rewritten(original, signed), original)
    assert (len(outcome.faults), len(outcome.remarks)) == ((1, 0) if covers else (0, 1))


def test_a_page_that_cannot_be_read_is_a_fault(original):
    (fault,) = compared(rewritten(original, lambda writer: painted(writer, 0, "1 2 re f")), original).faults
    assert "cannot be read" in fault


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """With the changes since an earlier revision."""
    need_pango()
    folder = tmp_path_factory.mktemp("plant")
    earlier = saved(folder / "earlier", edited(PLANT, "900 FIT", "800 FIT"))
    assert run("report", saved(folder, PLANT), "-o", folder, "--format", "pdf", "--since", earlier).exit_code == 0
    return folder / "report.pdf"


def audited(report):
    outcome = run("audit", report)
    return outcome.exit_code, " ".join(outcome.stdout.split())


def set_with(report, path, monkeypatch, change):
    """The report, as a machine would write it that sets other HTML."""
    evidence = unpack(report)
    with monkeypatch.context() as patch:
        real = typesetting.fonts.without_controls
        patch.setattr(typesetting.fonts, "without_controls", lambda html: real(change(html)))
        files = publishing.documents(recompute(evidence).reported, ["pdf"], publishing.HERE, evidence.previous)
    path.write_bytes(files["report.pdf"])
    return path


def test_a_sound_report_agrees_exactly(report):
    exit_code, text = audited(report)
    assert (exit_code, "exactly those that the attached files give" in text) == (0, True)


def test_a_report_that_another_machine_broke_differently_agrees_in_its_text(report, tmp_path, monkeypatch):
    style = "<style>body { letter-spacing: .15pt; line-height: 2.6 } svg { letter-spacing: 0 }</style></head>"
    other = set_with(report, tmp_path / "a.pdf", monkeypatch, lambda html: edited(html, "</head>", style))
    exit_code, text = audited(other)
    assert last(other.read_bytes()) > last(report.read_bytes())
    assert (exit_code, "does not set pages 1 to " in text, "NOT compared" in text) == (0, True, True), text


def test_a_verdict_changed_on_a_page_exits_with_1(report, tmp_path, monkeypatch):
    forged = set_with(report, tmp_path / "a.pdf", monkeypatch, lambda html: html.replace("PASS", "FAIL"))
    pages = [n for n, page in enumerate(PdfReader(report).pages, 1) if "PASS" in page.extract_text()]
    exit_code, text = audited(forged)
    assert (exit_code, "The results agree" in text, "The printed pages DISAGREE" in text) == (1, True, True)
    assert pages and all(f"page {number}: " in text for number in pages)


def test_without_pango_the_pages_are_not_checked(report, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    exit_code, text = audited(report)
    assert (exit_code, "could NOT be checked: that needs the Pango libraries" in text) == (0, True)


def test_the_pages_of_another_version_are_not_checked(report):
    evidence = unpack(report)
    earlier = replace(evidence, stored=replace(evidence.stored, tool=replace(evidence.stored.tool, version="0.0.1")))
    check = proofreading.check_pages(report, earlier, recompute(earlier))
    assert (check.faults, "sifverify 0.0.1" in check.not_checked) == ([], True)


def test_only_figures_that_the_results_lack_may_round_the_other_way(report, monkeypatch):
    results, asked = sifverify.verify(load_text(PLANT)), []
    remedy = next(figure for figure in proofreading._unstored_figures(results, None) if figure < 1)

    def probe(pdf, expected, is_computed, progress):
        asked.extend(map(is_computed, (remedy, remedy * 1.0001, results.sifs[0].bands.pfd_avg.p95)))
        return [], [], []

    monkeypatch.setattr(publishing, "documents", lambda *_: {"report.pdf": b""})
    monkeypatch.setattr("sifverify.reporting.pdf.comparison.compare", probe)
    audited(report)
    assert asked == [True, False, False]
