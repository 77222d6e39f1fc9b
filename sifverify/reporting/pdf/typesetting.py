"""HTML to PDF pages, by WeasyPrint."""

import contextlib
import io
import logging
import os
import sys
import threading
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from sifverify.errors import MachineError
from sifverify.reporting.pdf import fonts, pango, pictures

_ONE_AT_A_TIME = threading.Lock()  # the workbench has several threads, and they share one environment
NO_PANGO = """the PDF needs the Pango libraries, which were not found. To install them:
  Windows         pip install gstreamer-libs, with a Python built for Intel or AMD processors
  macOS           brew install pango
  Debian, Ubuntu  sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora          sudo dnf install pango
Or use --format html, and print that page from a browser."""


def weasyprint() -> Any:
    """Raises MachineError without Pango."""
    pango.prepare()
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint as library
    except (OSError, ImportError):
        raise MachineError(NO_PANGO) from None
    logging.getLogger("fontTools").addHandler(logging.NullHandler())
    return library


def fetcher(fallbacks: Mapping[str, bytes]) -> Any:
    """It gives the fonts and data: addresses, and fetches nothing from the disk or the network."""
    urls = sys.modules[weasyprint().__name__ + ".urls"]
    inner = urls.URLFetcher(allowed_protocols={"data"})
    fetch_data = inner.fetch

    def fetch(url: str, headers: Any = None) -> Any:
        if url in fonts.BUILT_IN or url in fallbacks:
            return urls.URLFetcherResponse(url, fallbacks.get(url) or fonts.built_in(url))
        with contextlib.closing(fetch_data(url, headers)) as response:
            return urls.URLFetcherResponse(url, pictures.printable(response.read()), response.headers)

    inner.fetch = fetch
    return inner


@contextlib.contextmanager
def _no_clock() -> Iterator[None]:
    """Font subsets are stamped with the time unless this variable is set."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    try:
        yield
    finally:
        if before is None:
            del os.environ["SOURCE_DATE_EPOCH"]
        else:
            os.environ["SOURCE_DATE_EPOCH"] = before


class Typeset(NamedTuple):
    pdf: bytes
    anchors: list[list[str]]  # on each page


def typeset(html: str, font: bytes | None = None) -> Typeset:
    """`font` is the project's own, for the characters that the built-in ones lack."""
    library, options = weasyprint(), {"pdf_variant": "pdf/a-3b"}
    with _ONE_AT_A_TIME, _no_clock():
        html = fonts.without_controls(html)
        fallbacks = fonts.fallbacks(html, font)
        fetch, known = fetcher(fallbacks), sys.modules[library.__name__ + ".text.fonts"].FontConfiguration()
        faces = library.CSS(string=fonts.font_faces(fallbacks), url_fetcher=fetch, font_config=known)
        document = library.HTML(string=html, url_fetcher=fetch).render(known, stylesheets=[faces], **options)
        return Typeset(document.write_pdf(**options), [list(page.anchors) for page in document.pages])
