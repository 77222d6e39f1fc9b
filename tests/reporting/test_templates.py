"""A user's templates keep working. Those under tests/stored are a release's own, and are never changed."""

import re

import pytest
import tomlkit
from helpers import IDEAL, ROOT, SOUND, document, need_pango, run, saved, whole
from pypdf import PdfReader

import sifverify
from sifverify.reporting.context.project import project_context
from sifverify.reporting.templating import built_in_templates
from sifverify.studies.dossier import gather

STORED = sorted((ROOT / "tests/stored").glob("*/templates"))
EVERY_FILE = [file for folder in STORED for file in sorted(folder.iterdir())]
MARK = "Rendered from a stored "


def project_with_everything(folder):
    """It takes each branch of the stored templates that reads a name."""
    signed = {"prepared_by": "P", "checked_by": "C", "approved_by": "A"}
    about = {"name": "Plant", "client": "C", "site": "S", "document": "D", "revision": "B", "date": "2026-01-01"}
    about |= {"description": "Made up", "assumptions": ["One"], "revisions": [{"revision": "A", **signed}], **signed}
    accepted = [{"code": "no-source", "subject": "d", "reason": "Known", "by": "P", "date": "2026-01-01"}]
    sifs = [
        whole({"device": "d", "tags": "PT-1"}, name="Passes", hazard="Fire", accepted=accepted),
        whole({"device": "d"}, target_sil=3, demand_rate="9 /y"),
    ]
    device = {key: value for key, value in SOUND.items() if key != "source"} | {"lambda_du": "500 FIT"}
    data = document(sifs, {"d": device, "spare": device, **IDEAL}, analysis={"samples": 100}, project=about)
    saved(folder, '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>', "logo.svg")
    saved(folder, tomlkit.dumps({**data, "report": {"templates": "templates", "logo": "logo.svg"}}))


def reported(folder, files, form):
    project_with_everything(folder)
    for file in files:
        text = file.read_text("utf-8")
        mark = f"<p>{MARK}{file.name}</p>"
        saved(
            folder / "templates",
            re.sub(r"(</body>|</section>|</nav>|</tbody>)(?![\s\S]*\1)", rf"{mark}\1", text),
            file.name,
        )
    outcome = run("report", folder, "--output", folder / "out", "--format", form)
    assert outcome.exit_code == 1, outcome.stderr
    return folder / "out" / f"report.{form}"


@pytest.mark.parametrize("file", EVERY_FILE, ids=lambda file: f"{file.parent.parent.name}-{file.name}")
def test_each_stored_template_renders_alone(tmp_path, file):
    html = reported(tmp_path, [file], "html").read_text("utf-8")
    assert (f"{MARK}{file.name}" in html, "PT-1" in html) == (True, True)


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.parent.name)
def test_the_stored_templates_render_together(tmp_path, folder):
    need_pango()
    files = sorted(folder.iterdir())
    text = " ".join(page.extract_text() for page in PdfReader(reported(tmp_path, files, "pdf")).pages)
    assert {file.name for file in files} == set(re.findall(rf"{MARK}(\w+\.html)", " ".join(text.split())))


def test_the_manual_lists_every_template_and_macro_and_all_that_they_receive(tmp_path):
    """The lists only grow: the stored templates above use the names of their release."""
    project_with_everything(tmp_path)
    probe = "{% for name in f %}[f.{{ name }}]{% endfor %}"
    saved(tmp_path / "templates", probe, "function.html")
    results = sifverify.verify(sifverify.load(tmp_path))
    html = sifverify.report(results, tmp_path / "out", formats=["html"])[0].read_text("utf-8")
    built_in = built_in_templates()
    names = {
        *built_in,
        *re.findall(r"\[(f\.\w+)]", html),
        *project_context(gather(results)),
        "medium",
        "sections",
        "blanks",
    }
    names |= {f"m.{name}" for name in re.findall(r"macro (\w+)", built_in["macros.html"])}
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/templates.md").read_text("utf-8"), re.MULTILINE)
    assert set(re.findall(r"`([\w.]+)", " ".join(rows))) == names
