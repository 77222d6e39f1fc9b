"""A report as its reader sees it."""

import html
import re

PROGRAM_WORDS = (
    r"\w_\w|\b(moon|pds|iec615\d+|beta|sc|mttr|mrt)\b|built-in|Does not apply|#\d|\b(sensor|logic)\.\d|\[\w+]"
)


def read(folder, name="report.html"):
    """The text of the report, with a bar between cells."""
    page = re.sub(r"<(style|script).*?</\1>", "", (folder / name).read_text("utf-8"), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", re.sub(r"</t[dh]>", " | ", page))).split())
