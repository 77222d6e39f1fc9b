"""The files that a report's PDF carries: reading them, and where they are extracted to."""

import hashlib
import io
import logging
import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from sifverify import limits
from sifverify.errors import InputError
from sifverify.results.operation import Review
from sifverify.results.reading import read_results, read_review
from sifverify.results.records import ResultsFile
from sifverify.results.writing import json_bytes

RESULTS_FILE = "results.json"
PREVIOUS_FILE = "previous-results.json"  # those that a report with --since was compared with
SRS_MARK = "sifverify-srs.txt"  # which a specification carries, and a verification report does not
REVIEW_FILE, WHAT_IF_FILE = "review.json", "what-if.json"
_UNSAFE = re.compile(r'^/|[\\:*?"<>|\x00-\x1f]|(^|/)(con|prn|aux|nul|com\d|lpt\d)(\.|/|$)', re.IGNORECASE)


@dataclass(frozen=True)
class Evidence:
    """What a report carries."""

    stored: ResultsFile
    text: bytes  # of results.json
    inputs: Mapping[str, bytes]  # those whose checksum is the recorded one, by their recorded path
    altered: list[str]  # the others
    previous: ResultsFile | None = None
    is_specification: bool = False
    review: Review | None = None  # of a periodic review, whose `inputs` hold its records too
    review_text: bytes = b""


def unpack(report: Path) -> Evidence:
    if not report.is_file():
        raise InputError(f"{report}: was not found; name the report.pdf to audit", code="not-found")
    return read_evidence(report.read_bytes(), str(report))


def read_evidence(pdf: bytes, report: str) -> Evidence:
    """Attachments are matched by checksum and kept in memory, so their names never reach the disk."""
    attachments = _attachments(pdf, report)
    texts = [content for name, content in attachments if name == RESULTS_FILE]
    reviews = [content for name, content in attachments if name == REVIEW_FILE]
    if not texts and any(name == WHAT_IF_FILE for name, _ in attachments):
        raise InputError(
            f"{report}: is a what-if form, which does not carry its inputs. To check it, run `what-if` again on the "
            "files whose checksums it prints: the same request gives the same form",
            code="unreadable",
        )
    if len(texts) != 1 or len(reviews) > 1:
        raise InputError(
            f"{report}: does not hold one {REVIEW_FILE if len(texts) == 1 else RESULTS_FILE}; use the PDF as sifverify "
            "wrote it, not a print of it",
            code="unreadable",
        )
    stored = read_results(texts[0], f"{report}:{RESULTS_FILE}")
    by_checksum = {hashlib.sha256(content).hexdigest(): content for _, content in attachments}
    review = read_review(reviews[0], f"{report}:{REVIEW_FILE}") if reviews else None
    files = dict.fromkeys([*stored.inputs, *(review.inputs if review else ())])
    inputs = {file.path: by_checksum[file.sha256] for file in files if file.sha256 in by_checksum}
    altered = [file.path for file in files if file.sha256 not in by_checksum]
    earlier = next((content for name, content in attachments if name == PREVIOUS_FILE), None)
    previous = None if earlier is None else read_results(earlier, f"{report}:{PREVIOUS_FILE}")
    is_specification = any(name == SRS_MARK for name, _ in attachments)
    return Evidence(stored, texts[0], inputs, altered, previous, is_specification, review, b"".join(reviews))


def _attachments(content: bytes, report: str) -> list[tuple[str, bytes]]:
    from pypdf import PdfReader, apply_configuration

    found, size = [], 0
    if b"%PDF" not in content[:1024]:
        raise InputError(
            f"{report}: is not a PDF; name the report.pdf, which alone carries the inputs", code="unreadable"
        )
    logging.getLogger("pypdf").addHandler(logging.NullHandler())
    try:
        with apply_configuration(embedded_files_maximum_count=2 * limits.FILES):
            attachments = list(PdfReader(io.BytesIO(content)).attachment_list)
        for attachment in attachments:
            found.append((attachment.name, attachment.content))
            size += len(found[-1][1])
            if size > limits.UNPACKED_BYTES or len(found) > limits.FILES + len((RESULTS_FILE, PREVIOUS_FILE)):
                break
        else:
            return found
    except Exception as error:  # a damaged PDF makes pypdf raise errors of many kinds
        raise InputError(
            f"{report}: cannot be read as a PDF ({error}); get an undamaged copy", code="unreadable"
        ) from None
    raise InputError(
        f"{report}: its attachments are past the limit of {limits.UNPACKED_BYTES // 10**6} MB unpacked",
        code="past-limit",
    )


def extracted(evidence: Evidence, folder: Path) -> dict[Path, bytes]:
    """Where each file goes. The project lies deep enough in `folder` for the files it includes from above it."""
    for name in evidence.inputs:
        if _UNSAFE.search(name) or posixpath.normpath(name) != name or posixpath.basename(name) in ("", ".", ".."):
            raise InputError(
                f"the report records an input named {name!r}, which is not safe to write; nothing was extracted",
                code="unreadable",
            )
    depth = max((name.split("/").count("..") for name in evidence.inputs), default=0)
    places = {posixpath.normpath("project/" * depth + name): content for name, content in evidence.inputs.items()}
    places |= {PREVIOUS_FILE: json_bytes(evidence.previous)} if evidence.previous else {}
    places |= {REVIEW_FILE: evidence.review_text} if evidence.review else {}
    files = {folder / name: content for name, content in {**places, RESULTS_FILE: evidence.text}.items()}
    for path in files:
        if path.exists() or path.is_symlink() or not path.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{path}: exists already; extract into an empty folder", code="conflict")
    return files
