"""A report's pages against those that it should have.

Pages made of the same objects agree. Other libraries may set a sound report differently, so where any page is not the
same, the text of both is compared as one stream of characters, whatever its lines and pages. What follows from the
page breaks is set aside: the margins' text, the page numbers that links lead to, and table heads that repeat.
"""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby, pairwise, takewhile
from typing import Any, NamedTuple

from pypdf import PdfReader

from sifverify.reporting.pdf.reading import Character, Fingerprints, Matrix, Page, read_page
from sifverify.workers import Progress, quietly

_SAME_LINE = 2.0  # points
_TALLEST_HEAD = 60.0  # of a table, in points
_SAME_LOOK = 0.05
_ANCHOR = 16  # characters that must agree for two texts to be in step again
_LONGEST_MARK = 5  # of a list, in characters
_QUOTED = 70
_FIGURE = re.compile(r"\d[\d,]*(\.\d+)?(e[-+]?\d+)?")


class Outcome(NamedTuple):
    faults: list[str]
    set_differently: list[int]
    remarks: list[str]


def compare(
    pdf: bytes, expected_pdf: bytes, is_computed: Callable[[float], bool], progress: Progress = quietly
) -> Outcome:
    """`is_computed` says whether a value is one of the report's figures, for those that lie between two roundings."""
    expected = PdfReader(io.BytesIO(expected_pdf))
    try:
        found = PdfReader(io.BytesIO(pdf))
        prints, expected_prints = (list(map(Fingerprints().of, side.pages)) for side in (found, expected))
        notes = [note for n, page in enumerate(found.pages, 1) for note in _annotations(n, page)]
        if {"/XFA", "/JavaScript"} & {*_table(found.root_object, "/AcroForm"), *_table(found.root_object, "/Names")}:
            notes.append(_Note(1, "the file has a form or script, which can change what a page shows"))
        text = None if prints == expected_prints else _Text(found, progress)
    except Exception as error:  # a damaged PDF makes pypdf raise errors of many kinds
        return Outcome([f"the pages cannot be read: {error}"], [], [])
    if text:
        notes += _Comparison(text, _Text(expected, progress), is_computed).notes()
    notes = sorted(dict.fromkeys(notes), key=lambda note: note.page)
    faults, remarks = ([f"page {n.page}: {n.text}" for n in notes if n.is_fault is kind] for kind in (True, False))
    differing = [n for n, mark in enumerate(prints, 1) if [mark] != expected_prints[n - 1 : n]]
    return Outcome(faults, differing, remarks)


class _Note(NamedTuple):
    page: int
    text: str
    is_fault: bool = True


def _table(owner: Any, key: str) -> Any:
    return owner[key] if key in owner else {}  # noqa: SIM401, since get() does not follow a reference


def _annotations(number: int, page: Any) -> Iterator[_Note]:
    """A report has only links, which draw nothing. A signature may stand where it covers no text."""
    for annotation in (entry.get_object() for entry in _table(page, "/Annots")):
        kind, area = annotation.get("/Subtype", "/unknown")[1:], _area(annotation)
        border = _table(annotation, "/BS").get("/W", (_table(annotation, "/Border") or [0, 0, 1])[2])
        if kind == "Link" and "/AP" not in annotation and not border:
            continue
        if kind == "Widget" and "/Sig" in (annotation.get("/FT"), _table(annotation, "/Parent").get("/FT")):
            covered = [c for c in read_page(page).characters if _is_within(c, area)]
            if covered:
                yield _Note(number, f"a signature field covers {_quoted(covered)}")
            else:
                yield _Note(number, "a signature field was added; what it shows is not checked", is_fault=False)
        elif kind != "Popup":  # the window of another annotation
            yield _Note(number, f"an annotation ({kind}) was added")


def _area(annotation: Any) -> list[float]:
    x1, y1, x2, y2 = map(float, annotation["/Rect"])
    return [min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)]


def _is_within(character: Character, area: Sequence[float]) -> bool:
    return area[0] <= character.x <= area[2] and area[1] <= character.y <= area[3]


def _words(characters: Sequence[Character]) -> str:
    return "".join(" " * c.after_space + c.text for c in characters).strip()


def _quoted(characters: Sequence[Character]) -> str:
    words = _words(characters[: _QUOTED + 1])
    return f'"{words[:_QUOTED]}{"…" * (len(words) > _QUOTED)}"'


def _lines(page: Page) -> list[list[int]]:
    """Each as the places of its characters."""
    return [list(line) for _, line in groupby(range(len(page.characters)), lambda at: page.characters[at].line)]


def _titles(outline: Any) -> Iterator[str]:
    for entry in outline:
        yield from _titles(entry) if isinstance(entry, list) else [entry.title]


class _Text:
    """The pages of one PDF."""

    def __init__(self, reader: PdfReader, progress: Progress) -> None:
        self.pages: list[Page] = []
        for page in reader.pages:
            self.pages.append(read_page(page))
            progress("Reading the pages", len(self.pages), len(reader.pages))
        places = {name: reader.get_destination_page_number(to) for name, to in reader.named_destinations.items()}
        self.links = [
            [
                (_area(link), str(place + 1))
                for link in (entry.get_object() for entry in _table(page, "/Annots"))
                if isinstance(name := link.get("/Dest"), str) and (place := places.get(name)) is not None
            ]
            for page in reader.pages
        ]
        self.headings = list(_titles(reader.outline))
        self.sheets = [(*(round(side) for side in page.mediabox), page.rotation) for page in reader.pages]

    def usual_space(self) -> Matrix:
        spaces = Counter(character.space for page in self.pages for character in page.characters)
        return max(spaces, key=spaces.__getitem__, default=())

    def margin_heights(self) -> list[float]:
        """Those at which every page after the cover has the same words, but for their numbers."""
        heights = [
            {
                (round(page.characters[line[0]].y, 1), re.sub(r"\d", "", _words([page.characters[at] for at in line])))
                for line in _lines(page)
            }
            for page in self.pages[1:]
        ]
        return [height for height, _ in set.intersection(*heights)] if len(heights) > 1 else []


class _Mark(NamedTuple):
    """A character in the stream."""

    character: Character
    page: int
    is_hidden: bool
    is_clear: bool
    is_page_number: bool = False


_Line = list[_Mark]


class _Layers:
    """The lines of each page, by kind. Charts and the marks of lists are painted last on whichever page they fall."""

    def __init__(self, text: _Text, margin_heights: list[float], space: Matrix) -> None:
        self.margins: list[list[_Line]] = []
        self.bodies: list[str] = []
        layers: list[tuple[list[_Line], ...]] = []
        for number, (page, links) in enumerate(zip(text.pages, text.links, strict=True), 1):
            margin, flow, drawn = list[_Line](), list[_Line](), list[_Line]()
            for places in _lines(page):
                line = [_Mark(page.characters[at], number, page.is_hidden[at], page.is_clear[at]) for at in places]
                if any(abs(line[0].character.y - height) < _SAME_LINE for height in margin_heights):
                    margin.append(line)
                elif line := _in_link(line, links):
                    (flow if line[0].character.space == space else drawn).append(line)
            end = len(flow)
            while end and _is_list_mark(flow[end - 1], flow[: end - 1]):
                end -= 1
            layers.append((flow[:end], flow[end:], drawn))
            self.margins.append(margin)
            self.bodies.append("".join(mark.character.text for line in flow + drawn for mark in line))
        self.streams = [_Stream([page[kind] for page in layers], has_tables=kind == 0) for kind in range(3)]


def _is_list_mark(line: _Line, earlier: list[_Line]) -> bool:
    """It is short, and stands to the left of text that was painted before it."""
    last = line[-1].character
    beside = (other[0].character for other in earlier if len(line) <= _LONGEST_MARK)
    return any(abs(first.y - last.y) < _SAME_LINE and first.x > last.x for first in beside)


class _Stream:
    """Text as it runs on from page to page."""

    def __init__(self, pages: list[list[_Line]], has_tables: bool) -> None:
        self.marks: list[_Mark] = []
        self.repeats: dict[int, list[int]] = {}  # where a page starts, and where a repeated table head may end
        for before, lines in pairwise([[], *pages]):
            if has_tables:
                self.repeats[len(self.marks)] = [len(self.marks) + length for length in _repeated(lines, before)]
            self.marks += [mark for line in lines for mark in line]
        self.text = "".join(mark.character.text for mark in self.marks)

    def word(self, start: int, end: int) -> tuple[int, int]:
        """The stretch widened to whole words."""
        while 0 < start < len(self.marks) and not self.marks[start].character.after_space:
            start -= 1
        while end < len(self.marks) and not self.marks[end].character.after_space:
            end += 1
        return start, end


def _characters(marks: Sequence[_Mark]) -> list[Character]:
    return [mark.character for mark in marks]


def _in_link(line: _Line, links: list[tuple[list[float], str]]) -> list[_Mark]:
    """Without the dots that lead to a page number, and with that number marked if the link does lead there."""
    targets = [target for area, target in links if _is_within(line[-1].character, area)]
    if not targets:
        return line
    text = "".join(mark.character.text for mark in line)
    if ending := next((target for target in targets if text.endswith(target)), None):
        line = line[: -len(ending)] + [mark._replace(is_page_number=True) for mark in line[-len(ending) :]]
    dots = {at for found in re.finditer(r"^\.+$|\.{2,}", text) for at in range(*found.span())}
    return [mark for at, mark in enumerate(line) if at not in dots]


def _repeated(body: list[_Line], before: list[_Line]) -> list[int]:
    """The lengths at which the top of a page repeats lines of the page before, in their columns."""

    def key(line: _Line) -> tuple[str, int]:
        return _words(_characters(line)), round(line[0].character.x)

    earlier, lengths, length = set(map(key, before)), [], 0
    for count, line in enumerate(body[:-1], 1):
        if key(line) not in earlier or abs(line[0].character.y - body[0][0].character.y) > _TALLEST_HEAD:
            break
        length += len(line)
        lowest = min(line[0].character.y for line in body[:count])
        if all(line[0].character.y < lowest - _SAME_LINE for line in body[count:]):
            lengths.append(length)
    return lengths


class _Comparison:
    def __init__(self, found: _Text, expected: _Text, is_computed: Callable[[float], bool]) -> None:
        self._found_pages, self._expected_pages, self._is_computed = found, expected, is_computed
        heights, space = expected.margin_heights(), expected.usual_space()
        self._found, self._expected = _Layers(found, heights, space), _Layers(expected, heights, space)

    def notes(self) -> list[_Note]:
        notes = [*self._sheets(), *self._margins()]
        for found, expected in zip(self._found.streams, self._expected.streams, strict=True):
            notes += _Alignment(found, expected, self._is_computed).notes()
        return notes

    def _sheets(self) -> Iterator[_Note]:
        found, expected = self._found_pages, self._expected_pages
        pictures: Counter[tuple[int, int]] = sum((page.pictures for page in expected.pages), Counter())
        blanks = self._expected.bodies.count("")
        for number, (page, sheet) in enumerate(zip(found.pages, found.sheets, strict=True), 1):
            if not self._found.bodies[number - 1] and (blanks := blanks - 1) < 0:
                yield _Note(number, "it has none of the report's text")
            elif sheet not in expected.sheets:
                yield _Note(number, "it has another size, or is turned")
            # A picture in the margins is on every page, however many there are.
            if page.pictures - pictures - expected.pages[-1].pictures:
                yield _Note(number, "a picture was added or replaced")
            pictures -= page.pictures

    def _margins(self) -> Iterator[_Note]:
        def forms(line: _Line, number: int, total: int) -> set[str]:
            """With and without the page's number and the count of pages in it."""
            words = _words(_characters(line))
            return {words, re.sub(rf"\b{total}\b", "#", re.sub(rf"\b{number}\b", "#", words, count=1))}

        found, expected = self._found, self._expected
        known = [
            {form for line in lines for form in forms(line, number, len(expected.margins))}
            for number, lines in enumerate(expected.margins, 1)
        ]
        # A short section is named in the margin only where it happens to open a page.
        headings = {form for title in self._expected_pages.headings for form in (title, title.partition(" ")[2])}
        anywhere = headings.union(*known)
        for number, lines in enumerate(found.margins, 1):
            is_same_page = found.bodies[number - 1 : number] == expected.bodies[number - 1 : number]
            for line in lines:
                if forms(line, number, len(found.margins)).isdisjoint(known[number - 1] if is_same_page else anywhere):
                    yield _Note(number, f"{_quoted(_characters(line))} does not belong in its margin")
                elif any(mark.is_hidden and mark.character.is_shown for mark in line):
                    yield _Note(number, f"{_quoted(_characters(line))} is covered or hidden")


class _Alignment:
    def __init__(self, found: _Stream, expected: _Stream, is_computed: Callable[[float], bool]) -> None:
        self._found, self._expected, self._is_computed = found, expected, is_computed

    def notes(self) -> Iterator[_Note]:
        found, expected = self._found, self._expected
        pairs: list[tuple[int, int]] = []
        gaps: list[tuple[int, int, int, int]] = []
        i = j = 0
        while i < len(found.text) or j < len(expected.text):
            if found.repeats.get(i) or expected.repeats.get(j):
                ways = [(a, b) for a in (i, *found.repeats.get(i, ())) for b in (j, *expected.repeats.get(j, ()))]
                best = max(ways, key=lambda way: self._reach(*way))
                if best != (i, j):
                    i, j = best
                    continue
            if i < len(found.text) and found.text[i] == expected.text[j : j + 1]:
                pairs.append((i, j))
                i, j = i + 1, j + 1
            else:
                gaps.append((i, j, *self._in_step(i, j)))
                i, j = gaps[-1][2:]
        for gap in gaps:
            yield from self._gap(*gap)
        for fault, run in groupby(pairs, lambda pair: _unlike(found.marks[pair[0]], expected.marks[pair[1]])):
            places = [at for at, _ in run]
            if fault:
                marks = found.marks[places[0] : places[-1] + 1]
                for number, on_page in groupby(marks, lambda mark: mark.page):
                    yield _Note(number, f"{_quoted(_characters(list(on_page)))} {fault}")

    def _reach(self, i: int, j: int) -> int:
        """How far the texts agree from here."""
        ahead = zip(self._found.text[i : i + 1000], self._expected.text[j : j + 1000], strict=False)
        return sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], ahead))

    def _in_step(self, i: int, j: int) -> tuple[int, int]:
        """The nearest places from which the texts agree again."""
        found, expected = self._found, self._expected
        if all(side.marks[at : at + 1] and side.marks[at].is_page_number for side, at in ((found, i), (expected, j))):
            return found.word(i, i + 1)[1], expected.word(j, j + 1)[1]
        best, distance = (len(found.text), len(expected.text)), len(found.text) - i + len(expected.text) - j
        for start in range(i, len(found.text)):
            if start - i >= distance:
                break
            anchor = found.text[start : start + _ANCHOR]
            first = j if len(anchor) == _ANCHOR else max(j, len(expected.text) - len(anchor))
            at = expected.text.find(anchor, first, j + distance - (start - i) + len(anchor) - 1)
            if at >= 0:
                best, distance = (start, at), start - i + at - j
        return best

    def _gap(self, i: int, j: int, i_end: int, j_end: int) -> Iterator[_Note]:
        found, expected = self._found, self._expected
        printed, wanted = (
            side.marks[slice(*side.word(start, end))] for side, start, end in ((found, i, i_end), (expected, j, j_end))
        )
        if printed and wanted and printed[-1].is_page_number and wanted[-1].is_page_number:
            rest = [[m.character.text for m in marks if not m.is_page_number] for marks in (printed, wanted)]
            if rest[0] == rest[1]:
                return
        shown, should = _quoted(_characters(printed)), _quoted(_characters(wanted))
        if printed and wanted:
            is_rounding = self._is_rounding(_words(_characters(printed)), _words(_characters(wanted)))
            why = "; the figure lies halfway between the two" if is_rounding else ""
            yield _Note(printed[0].page, f"{shown} is printed, where the attached files give {should}{why}", not why)
        elif printed:
            for number, marks in groupby(printed, lambda mark: mark.page):
                yield _Note(number, f"{_quoted(_characters(list(marks)))} was added")
        else:
            yield _Note(wanted[0].page, f"{should} is missing")

    def _is_rounding(self, printed: str, wanted: str) -> bool:
        """Whether they differ only in figures that are neighbours, with a computed value just between them."""
        if printed == wanted or _FIGURE.sub("#", printed) != _FIGURE.sub("#", wanted):
            return False
        for pair in zip(_FIGURE.finditer(printed), _FIGURE.finditer(wanted), strict=True):
            if pair[0][0] == pair[1][0]:
                continue
            if len(pair[0][0]) > len(pair[1][0]) + 2:
                return False
            one, other = (Decimal(figure[0].replace(",", "")) for figure in pair)
            step = min(Decimal(1).scaleb(int(figure.as_tuple().exponent)) for figure in (one, other))
            if abs(one - other) != step or min(one, other) < 10 * step or not self._is_computed(float(one + other) / 2):
                return False
        return True


def _unlike(found: _Mark, expected: _Mark) -> str | None:
    if found.is_hidden and expected.is_clear:
        return "is covered or hidden"
    one, other = found.character.look, expected.character.look
    if one != other and (
        len(one) != len(other) or any(abs(a - b) > _SAME_LOOK * max(1, b) for a, b in zip(one, other, strict=True))
    ):
        return "has another size or colour"
    return None
