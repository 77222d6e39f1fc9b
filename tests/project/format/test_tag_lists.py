"""Entries that stand for several tags. The expected tags are written out, or counted with range()."""

import random

import pytest

from sifverify.errors import CodedValueError
from sifverify.project.format.tag_lists import expand, is_placeholder

SEVERAL = {
    "XV-101.1,XV-101.2": "XV-101.1/.2|XV-101.1 & .2",
    "XV-101-1,XV-101-2,XV-101-3": "XV-101-1/-2/-3",
    "XV-101A,XV-101B,XV-101C": """XV-101A/B/C|XV-101A-C|XV-101A~C|XV-101A to C|XV-101(A-C)|XV-101A–C|XV-101A..C
        |XV-101A to XV-101C|XV-101A, B and C|XV-101A / B / C|XV-101[A/B/C]|XV-101A - C|XV-101A/101B/101C""",
    "XV-101A,XV-101B": "XV-101(A/B)|XV-101A&B|XV-101A & B|XV-101A+B|XV-101A or B",
    "XV-101 A,XV-101 B": "XV-101 A/B|XV-101 (A/B)",
    "XV-101,XV-102,XV-103": "XV-101/102/103|XV-101/2/3|XV-101/02/03|XV-101 to 3|XV-101, 102 and 103",
    "XV-101,XV-102": "XV-101/XV-102|XV-101/102|XV-101+XV-102|XV-101; XV-102",
    "10-PT-101A,10-PT-101B": "10-PT-101A/B",
    ",".join(f"XV-{number}" for number in range(101, 113)): """XV-101 to XV-112|XV-101 to 112|XV-101..112|XV-101…112
        |XV-101 - XV-112|XV-101–112|XV-101 thru 112|XV-101 THROUGH XV-112|XV-101 bis 112|XV-101 à XV-112
        |XV-101–XV-112|XV-101~112""",
    "XV-1,XV-2": "XV-1 XV-2|XV-1 and XV-2|XV-1 und XV-2|XV-1 et XV-2|XV-1 or XV-2|XV-1, XV-2|XV-1 and 2",
    "XV 101,XV 102": "XV 101 XV 102",
    "XV-008,XV-009,XV-010": "XV-008 to XV-010|XV-008..010|XV-008/009/010",
    "XV-9,XV-10": "XV-9 to XV-10|XV-9–10",
    "XV-1,XV-2,XV-3,XV-7": "XV-1 to 3 and 7",
    "XV-101A,XV-101B,XV-102A,XV-102B": "XV-101A/B and XV-102A/B",
    "XV-101,SOV-101": "XV-101/SOV-101|XV-101 SOV-101|XV-101 and SOV-101",
    "I/P-101A,I/P-101B": "I/P-101A/B",
    "10LAB10 CP001,10LAB10 CP002": "10LAB10 CP001/002|10LAB10 CP001 10LAB10 CP002",
    "PT-1A,PT-1B": "PT-1A/1B",
    "Pump A,Pump B": "Pump A/B|Pump A and B",
}
SINGLE = """XV 101|10-XV-101|XV-101-2|21-PT-1001-A|PT 101 A|I/P-101|10-I/P-101|Rack 1 Slot 3|=A1+B2-K3|10LAB10 CP001
    |LAB10 CP001|PSH-101HH|XV-101SO|Inlet valve
    |A|XV–101|XV - 101|XV-101 - inlet|XV-101 to flare|XV-101 (A)|XV-101 (inlet)|PT-101/A|10XV101
    |Rack 1/Slot 3|R1/S3/C2|21 PT 1001|PT-100-101|PT-101-201|XV-101A-1|TBA|n/a|Fire and gas|Safety PLC|-K1|+S1-K1|1.2.3
    |XV-101 bis|PSHH-1001A|On/off valve|10–XV–101|=A1+B2-X3|Box1|S7-400|xv-101"""
DOUBTFUL = """XV-101AB|XV-101ABC|XV-101 ABCD|4 burner valves|All fuel valves|Fuel valves|3 fans|XV-101.2/.1
    |XV-101 (x3)|3x XV-101|3 x XV-101|XV-101 x3|XV-101x3|XV-101 ×3|XV-101 (3 off)|PT-101 (2oo3)|AI-1/3|AI-1/2/3
    |XV-101/2|XV-112 to XV-101|XV-1 to PT-5|XV-1 to XV-5000|XV-101-112|XV-101A to XV-103C|XV-101/102A|XV-101A-K
    |XV-101A/B inlet|XV-101/A/B|XV-1 (inlet) XV-2 (outlet)|XV-101-XV-112|XV-101 102 103|XV-101A B C|XV-101A-B-C
    |XV-101(1-3)|XV-101 and spare|ZSO/ZSC-101|10-PT-101/PT-102|XV-1/XV-1|XV-101A/B to XV-103A/B|PLC-1 DO-3
    |XV-101A-C (inlet)|XV-101 etc.|XV-101A/B XV-102A/B|XV-1 to XV-3 XV-7|K1-K4
    |XV-101 -112|XV-101:104|XV-101 until 104|Valves 1-4|2 valves"""
PLACEHOLDERS = """TBA|tbd|TBC|t.b.d.|HOLD|later|?|xxx|XV-XXX|XV-???|XV-1XX|new|None|n/a|N.A.|offen|à définir|(TBA)|-
    |XV-TBD|To be advised|10-XV-XXXXA"""


def each(texts):
    return [text.strip() for text in texts.split("|")]


@pytest.mark.parametrize(("text", "tags"), [(text, tags) for tags, texts in SEVERAL.items() for text in each(texts)])
def test_an_entry_gives_the_tags_that_it_stands_for(text, tags):
    assert expand(text) == tags.split(",")


@pytest.mark.parametrize("text", each(SINGLE))
def test_an_ordinary_tag_stays_whole(text):
    assert expand(text) == [text]


@pytest.mark.parametrize("text", each(DOUBTFUL))
def test_what_is_not_certain_is_refused(text):
    with pytest.raises(CodedValueError) as refusal:
        expand(text)
    assert refusal.value.code == "ambiguous"


def test_placeholders_are_told_from_tags():
    assert [text for text in each(PLACEHOLDERS) if not is_placeholder(text)] == []
    assert not any(map(is_placeholder, each("XV-101|X|XV-10X|TBA-1|XX-101|NA-1|XV-101 (HOLD)|KA|XV-101-NEW|HOLD-UP 1")))


def test_any_text_is_expanded_or_refused():
    pick = random.Random(0)
    bits = ["XV", "-", "1", "09", "101", "A", "C", "/", " ", " to ", "–", "+", "=", "(", ")", "&", "..", ",", "é"]
    for _ in range(5000):
        text = "".join(pick.choices(bits, k=pick.randint(1, 9)))
        try:
            tags = expand(text)
        except CodedValueError:
            continue
        assert all(tags) and len(set(tags)) == len(tags), text
