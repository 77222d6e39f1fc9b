"""Pictures and fonts of every kind, held to PDF/A-3b by veraPDF. One report is whole; the rest are single pages."""

import base64
import io
import os
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from helpers import STARTER, edited, load_text, need, need_pango, refused, run, saved
from in_service import plant
from PIL import Image
from pypdf import PdfReader

from sifverify import limits
from sifverify.reporting.pdf import fonts
from sifverify.reporting.pdf.assembly import assemble
from sifverify.reporting.pdf.objects import used_by
from sifverify.reporting.pdf.typesetting import typeset

pytestmark = pytest.mark.xdist_group("pdf-standard")

FONT_KEY = '\n[report]\nfont = "own.ttf"\n'


def verdicts(folder, *pdfs):
    """For each file, whether veraPDF finds it valid PDF/A-3b, and then the rules that it breaks."""
    files = [folder / f"{number}.pdf" for number in range(len(pdfs))]
    for file, pdf in zip(files, pdfs, strict=True):
        file.write_bytes(pdf)
    command = [need("verapdf"), "--flavour", "3b", "--format", "xml", *files]
    quick_start = {**os.environ, "JAVA_OPTS": "-XX:TieredStopAtLevel=1"}
    done = subprocess.run(command, capture_output=True, env=quick_start, check=False)  # an invalid file gives 1
    assert done.stdout, done.stderr.decode()
    jobs = ElementTree.fromstring(done.stdout).iter("job")
    found = {Path(job.findtext("item/name")).name: verdict(job) for job in jobs}
    return [found[file.name] for file in files]


def verdict(job):
    result = job.find("validationReport")
    if result is None:
        return f"unreadable: {job.findtext('.//exceptionMessage')}"
    rules = sorted(f"{rule.get('clause')}-{rule.get('testNumber')}" for rule in result.iter("rule"))
    return " ".join(["valid" if result.get("isCompliant") == "true" else "invalid", *rules])


def picture(mode, colour, kind, **options):
    Image.new(mode, (30, 10), colour).save(content := io.BytesIO(), kind, **options)
    return content.getvalue()


def address(content, media_type="image/png"):
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def font(characters, is_ttf=True, rights=0):
    """It draws a triangle for each character."""
    names = {ord(character): f"uni{ord(character):04X}" for character in f" {characters}"}
    order = [".notdef", *names.values()]
    pen = TTGlyphPen(None) if is_ttf else T2CharStringPen(900, None)
    pen.moveTo((0, 0))
    pen.lineTo((450, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    builder = FontBuilder(1000, isTTF=is_ttf)
    builder.setupGlyphOrder(order)
    builder.setupCharacterMap(names)
    if is_ttf:
        builder.setupGlyf(dict.fromkeys(order, pen.glyph()))
    else:
        builder.setupCFF("Triangles", {}, dict.fromkeys(order, pen.getCharString()), {})
    builder.setupHorizontalMetrics(dict.fromkeys(order, (900, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    builder.setupOS2(fsType=rights)
    builder.setupPost()
    builder.save(content := io.BytesIO())
    return content.getvalue()


CMYK = picture("CMYK", (255, 0, 0, 0), "JPEG")
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="30" height="10">{}</svg>'
# Each with its media type, and the colour that it shows on white paper.
LOGOS = {
    "RGB PNG": (picture("RGB", "teal", "PNG"), "image/png", (0, 128, 128)),
    "PNG with alpha": (picture("RGBA", (0, 0, 0, 128), "PNG"), "image/png", (127, 127, 127)),
    "grey PNG with alpha": (picture("LA", (0, 128), "PNG"), "image/png", (127, 127, 127)),
    "palette PNG": (picture("P", (200, 0, 0), "PNG"), "image/png", (200, 0, 0)),
    "clear palette PNG": (picture("P", (200, 0, 0), "PNG", transparency=0), "image/png", (255, 255, 255)),
    "1-bit PNG": (picture("1", 0, "PNG"), "image/png", (0, 0, 0)),
    "16-bit PNG": (picture("I;16", 0x4000, "PNG"), "image/png", (64, 64, 64)),
    "clear 16-bit PNG": (picture("I;16", 0x40, "PNG", transparency=0x40), "image/png", (255, 255, 255)),
    "RGB JPEG": (picture("RGB", "teal", "JPEG"), "image/jpeg", (0, 128, 128)),
    "grey JPEG": (picture("L", 90, "JPEG"), "image/jpeg", (90, 90, 90)),
    "CMYK JPEG": (CMYK, "image/jpeg", (0, 255, 255)),
    "SVG": (SVG.format('<rect width="30" height="10" opacity=".5"/>').encode(), "image/svg+xml", (127, 127, 127)),
    "SVG around a JPEG": (
        SVG.format(f'<image width="30" height="10" href="{address(CMYK, "image/jpeg")}"/>').encode(),
        "image/svg+xml",
        (0, 255, 255),
    ),
}


def page(body, own=None, style=""):
    need_pango()
    faces = '@font-face { font-family: "DejaVu Sans"; src: url("font:regular") } html { font-family: "DejaVu Sans" }'
    return assemble(typeset(f"<style>{faces}{style}</style>{body}", own).pdf, [], [], {"a.toml": b""}, None)


def logo_page(name):
    content, media_type, _ = LOGOS[name]
    style = "@page { size: 30px 10px; margin: 0 } body { margin: 0 } img { display: block }"
    return page(f'<img src="{address(content, media_type)}">', style=style)


def printed(pdf):
    """The characters that each font prints, by its name."""
    found = {}
    for item in used_by(PdfReader(io.BytesIO(pdf)).pages):
        if "/DescendantFonts" in item:
            found.setdefault(item["/BaseFont"].partition("+")[2], set()).update(*fonts.glyph_texts(item).values())
    return found


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """Its font has two of the characters that the built-in one lacks, and no font has the third."""
    need_pango()
    folder = tmp_path_factory.mktemp("plant")
    text = edited(STARTER, "My first project", "圧力 plant", "PT-101A", "圧-弁") + FONT_KEY + 'logo = "logo.jpg"'
    (folder / "own.ttf").write_bytes(font("圧力p"))
    (folder / "logo.jpg").write_bytes(CMYK)
    outcome = run("report", saved(folder, text), "--output", folder, "--format", "pdf")
    return outcome, (folder / "report.pdf").read_bytes()


def test_verapdf_finds_every_kind_valid(report, tmp_path):
    pdfs = {name: logo_page(name) for name in LOGOS} | {
        "a whole report": report[1],
        "an OTF font": page("圧 <b>力</b>", font("圧力", is_ttf=False)),
        "characters in no font": page("圧 <b>力</b> <code>弁</code> &#x1F9EF;\ufe0f \x01 \u3000 \u200d \u0e01\u0e34"),
    }
    unmended = typeset(f'<img src="{address(LOGOS["RGB PNG"][0])}">').pdf
    *found, control, no_pdf = verdicts(tmp_path, *pdfs.values(), unmended, b"text")
    assert dict(zip(pdfs, found, strict=True)) == dict.fromkeys(pdfs, "valid")
    assert control == "invalid 6.2.8-3"
    assert no_pdf.startswith("unreadable")


@pytest.mark.parametrize("name", LOGOS)
def test_a_logo_keeps_its_colour(name):
    shown = subprocess.check_output([need("pdftoppm"), "-png", "-r", "96", "-"], input=logo_page(name))
    assert Image.open(io.BytesIO(shown)).convert("RGB").getpixel((15, 5)) == pytest.approx(LOGOS[name][2], abs=4)


def test_different_subsets_have_different_tags(report):
    described = [item for item in used_by(PdfReader(io.BytesIO(report[1])).pages) if "/FontFile2" in item]
    subsets = {(item["/FontName"][1:].partition("+")[0], item["/FontFile2"].get_data()) for item in described}
    assert len({tag for tag, _ in subsets}) == len(subsets) > len(printed(report[1]))


def test_the_project_s_font_prints_only_what_the_built_in_one_lacks(report):
    assert (printed(report[1])["Triangles"], printed(report[1])["MissingCharacters"]) == (set("圧力 "), {"弁"})
    assert "own.ttf" in PdfReader(io.BytesIO(report[1])).attachments


def test_a_character_in_no_font_gets_a_warning_that_names_it_and_the_key(report):
    outcome, _ = report
    assert outcome.exit_code == 0
    assert 'lack: 弁 (U+5F01). Under [report], write font = "' in outcome.stderr


def test_no_warning_is_given_for_what_is_not_printed_or_has_a_font():
    in_stylesheet = f'@font-face {{ font-family: Own; src: url("{address(font("圧"), "font/ttf")}") }}'
    assert fonts.warning(page("λ Ж \u3000 <!-- 圧 -->")) is None
    assert fonts.warning(page("圧", style=in_stylesheet)) is None


def test_a_long_warning_counts_the_rest():
    assert "(U+4E13) and 10 more." in fonts.warning(page("".join(map(chr, range(0x4E00, 0x4E1E)))))


def test_boxes_give_the_same_bytes_each_time():
    assert page("圧力弁") == page("圧力弁")


@pytest.mark.parametrize("is_ttf", [True, False])
def test_a_font_is_an_input(is_ttf):
    content = font("圧", is_ttf)
    assert load_text(STARTER + FONT_KEY, **{"own.ttf": content}).contents["own.ttf"] == content


@pytest.mark.parametrize(
    ("content", "code", "said"),
    [
        (lambda: b"text", "unreadable", "not a TTF or OTF font"),
        (lambda: font("圧")[:-20], "unreadable", "not a TTF or OTF font"),
        (lambda: b"ttcf" + bytes(40), "unreadable", "collection"),
        (lambda: font("圧", rights=2), "bad-value", "forbids embedding"),
        (lambda: bytes(limits.FILE_BYTES + 1), "past-limit", "one language"),
    ],
)
def test_a_font_that_cannot_serve_is_refused(content, code, said):
    (problem,) = refused(STARTER + FONT_KEY, **{"own.ttf": content()})
    assert (problem.code, said in str(problem), "report.font" in str(problem)) == (code, True, True)


def test_the_periodic_review_and_the_what_if_form(tmp_path):
    need_pango()
    run("report", plant(tmp_path), "--document", "review", "--format", "pdf", "-o", tmp_path)
    run("what-if", tmp_path, "--bypass", "PT-1", "8 h", "-o", tmp_path / "form.pdf")
    pdfs = [(tmp_path / name).read_bytes() for name in ("review.pdf", "form.pdf")]
    assert verdicts(tmp_path, *pdfs) == ["valid", "valid"]
