"""HTML to PDF pages, by WeasyPrint."""

import contextlib
import gc
import io
import logging
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib

from sifverify.errors import MachineError

_FONTS = {"font:regular": "DejaVuSans.ttf", "font:bold": "DejaVuSans-Bold.ttf", "font:mono": "DejaVuSansMono.ttf"}
NO_PANGO = """the PDF needs the Pango libraries, which were not found. To install them:
  Windows         install MSYS2, run `pacman -S mingw-w64-ucrt-x86_64-pango` in its UCRT64 shell, and then
                  `setx WEASYPRINT_DLL_DIRECTORIES C:\\msys64\\ucrt64\\bin` and open a new terminal
  macOS           brew install pango
  Debian, Ubuntu  sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora          sudo dnf install pango
Or use --format html, and print that page from a browser."""


def weasyprint() -> Any:
    """Raises MachineError without Pango."""
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint as library
    except (OSError, ImportError):
        raise MachineError(NO_PANGO) from None
    logging.getLogger("fontTools").addHandler(logging.NullHandler())
    return library


def fetcher() -> Any:
    """It gives the built-in fonts and data: addresses, and fetches nothing from the disk or the network."""
    urls = sys.modules[weasyprint().__name__ + ".urls"]
    inner = urls.URLFetcher(allowed_protocols={"data"})
    fetch_data = inner.fetch

    def fetch(url: str, headers: Any = None) -> Any:
        if url in _FONTS:
            return urls.URLFetcherResponse(
                url, Path(matplotlib.get_data_path(), "fonts", "ttf", _FONTS[url]).read_bytes()
            )
        return fetch_data(url, headers)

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


def typeset(html: str) -> Typeset:
    options = {"pdf_variant": "pdf/a-3b"}
    gc.collect()  # the last document's layout is full of cycles, and would otherwise pile up
    with _no_clock():
        document = weasyprint().HTML(string=html, url_fetcher=fetcher()).render(**options)
        return Typeset(document.write_pdf(**options), [list(page.anchors) for page in document.pages])
