"""Changes to a file's text. What is expected is the text that a person would have written."""

import codecs
import random

import pytest
from helpers import PROJECTS, ROOT, flat

from sifverify import InputError
from sifverify.workbench.editing.changes import Change, changed, changed_lines, data_of, retyped

TEXT = """# The plant
format = 1

[devices."Ball valve"]   # a comment
"Lambda DU" = "900 FIT"  # from the maker
source = '''
[[sif]] is no table here
'''

# The first
[[sif]]
id = "A"
logic.device = "plc"
sensor = { device = "pt", tags = ["1", "2"] }

[sif.final_element]
  vote = "1oo2"
  members = [
    { device = "a" },  # north
    { device = "b" }
  ]

# The second
[[sif]]
id = "B"
"""
VALVE, FINAL = ("devices", "Ball valve"), ("sif", 0, "final_element")


def edited(how, path, value=None, text=TEXT):
    return changed(text.encode(), [Change("p.toml", how, path, value)]).decode()


@pytest.mark.parametrize(
    ("how", "path", "value", "old", "new"),
    [
        ("set", (*VALVE, "lambda_du"), "1 FIT", '"900 FIT"', '"1 FIT"'),
        ("set", (*VALVE, "sc"), 3, "here\n'''\n", "here\n'''\nsc = 3\n"),
        ("set", ("sif", 0, "sensor", "vote"), "1oo2", '"2"] }', '"2"], vote = "1oo2" }'),
        ("set", ("sif", 0, "logic", "tags"), ["L"], '"plc"\n', '"plc"\nlogic.tags = ["L"]\n'),
        ("set", (*FINAL, "beta"), "5 %", "  ]\n", '  ]\n  beta = "5 %"\n'),
        ("set", ("sif", 1, "sensor", "device"), "pt", '"B"\n', '"B"\nsensor = { device = "pt" }\n'),
        ("set", ("defaults", "mttr"), "8 h", '"B"\n', '"B"\n\n[defaults]\nmttr = "8 h"\n'),
        ("set", ("devices", "new one"), {"sc": 2}, "here\n'''\n", "here\n'''\n\n[devices.\"new one\"]\nsc = 2\n"),
        ("remove", (*VALVE, "lambda_du"), None, '"Lambda DU" = "900 FIT"  #', "#"),
        ("remove", ("sif", 0, "sensor", "device"), None, 'device = "pt", ', ""),
        ("remove", ("sif", 0, "sensor", "tags"), None, ', tags = ["1", "2"]', ""),
        ("remove", (*FINAL, "members", 1), None, '    { device = "b" }\n', ""),
        ("remove", ("sif", 0), None, TEXT[TEXT.index("[[sif]]\nid") : TEXT.index("\n# The second")], ""),
        ("append", (*FINAL, "members"), {"device": "c"}, '"b" }\n', '"b" },\n    { device = "c" }\n'),
        ("append", ("sif", 0, "accepted"), {"code": "x"}, "  ]\n", '  ]\n\n[[sif.accepted]]\ncode = "x"\n'),
        ("append", ("sif",), {"id": "C"}, '"B"\n', '"B"\n\n[[sif]]\nid = "C"\n'),
        ("rename", VALVE, "valve", '"Ball valve"', "valve"),
    ],
)
def test_a_change_touches_only_what_it_must(how, path, value, old, new):
    assert TEXT.count(old) == 1
    assert edited(how, path, value) == TEXT.replace(old, new)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "cp1252"),
    ],
)
def test_encoding_and_line_ends_stay(mark, encoding, newline):
    def saved(text):
        return mark + text.replace("\n", newline).encode(encoding)

    text, letter = (
        TEXT.replace("plant", "Anlage Süd").removesuffix("\n"),
        "\\U000003BB" if encoding == "cp1252" else "λ",
    )
    assert changed(saved(text), [Change("p", "set", ("sif", 1, "name"), "ä λ")]) == saved(
        f'{text}\nname = "ä {letter}"'
    )


def test_a_retyped_file_keeps_the_ends_of_its_other_lines():
    assert retyped(b"a = 1\r\nb = 2\nc = 3\r\n", "a = 1\r\nb = 2\r\nc = 4\r\n") == b"a = 1\r\nb = 2\nc = 4\r\n"


def test_a_change_that_would_not_read_back_is_refused():
    with pytest.raises(InputError, match="does not fit"):
        edited("set", ("sif", 0, "id", "inner"), 1)


FILES = [
    *sorted(PROJECTS.rglob("*.toml")),
    ROOT / "sifverify/project/starter.toml",
    ROOT / "tests/reporting/rarer.toml",
]


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.name}")
def test_any_value_of_any_example_can_be_changed_in_its_own_lines(file):
    content, pick = file.read_bytes(), random.Random(file.name)
    paths = [path for path, _ in flat(data_of(content))]
    for path in pick.sample(paths, min(25, len(paths))):
        new = changed(content, [Change("p", "set", path, 'a "text"\n')])
        assert dict(flat(data_of(new))) == dict(flat(data_of(content))) | {path: 'a "text"\n'}
        assert sum(line.startswith("+") for line in changed_lines(content, new)) == 1
        for length in range(1, len(path) + 1):
            assert len(changed(content, [Change("p", "remove", path[:length])])) < len(content)
        if isinstance(path[-1], str):
            added = changed(content, [Change("p", "set", (*path[:-1], "more"), 1)])
            assert changed(added, [Change("p", "remove", (*path[:-1], "more"))]) == content
