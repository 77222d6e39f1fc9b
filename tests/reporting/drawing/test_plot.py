"""The expected places follow from the sizes given, and the widths of letters from the font's tables."""

from xml.etree import ElementTree

import pytest

from sifverify.reporting.drawing import svg
from sifverify.reporting.drawing.plot import Axis, Margins, Plot, round_ticks

PEN = svg.Pen("red", 1)


def plot():
    return Plot(120, 70, Margins(10, 10, 10, 10), Axis(0, 10), Axis(-5, 0))


def drawn(plot):
    root = ElementTree.fromstring(plot.with_legend_above())
    return [element.get("d") for element in root if element.get("stroke") == "red"], list(root.itertext())


def test_values_land_in_their_places():
    chart = plot()
    chart.curve([0, 10], [-5, -1], PEN)
    chart.horizontal(-2, PEN, "")
    chart.vertical(3, PEN, "")
    assert drawn(chart)[0] == ["M10.00 60.00L110.00 20.00", "M10.00 30.00L110.00 30.00", "M40.00 60.00L40.00 10.00"]


def test_a_line_off_the_axes_is_only_in_the_legend_and_markup_stays_text():
    chart = plot()
    chart.horizontal(-9, PEN, "<b>&")
    samples, words = drawn(chart)
    assert (len(samples), words) == (1, ["<b>&"])


@pytest.mark.parametrize(("end", "step", "last"), [(20, "2", "20"), (25, "5", "25"), (1, "0.1", "1"), (27, "5", "25")])
def test_ticks_are_round(end, step, last):
    names = [name for _, name in round_ticks(end)]
    assert (names[0], names[1], names[-1]) == ("0", step, last)


def test_text_is_centred_by_its_width_only_where_that_is_sure():
    digits, other = (ElementTree.fromstring(svg.text(words, 50, 0, 10, "red", "middle")) for words in ("00", "弁"))
    assert float(digits.get("x")) == pytest.approx(50 - 10 * 1303 / 2048, abs=0.05)
    assert (other.get("x"), other.get("text-anchor")) == ("50.0", "middle")
