import io
import random
import zipfile

import pytest
from helpers import STARTER, edited, project, refused, text

import sifverify
from sifverify import limits

DEVICE = {"d": {"lambda_du": "1 FIT"}}


def including(name):
    return edited(STARTER, "format = 1", f'include = "{name}"')


def nested(levels):
    return {"device": "d"} if levels == 1 else {"members": [nested(levels - 1)]}


def bomb():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(limits.UNPACKED_BYTES + 1))
    return content.getvalue()


def doubling():
    """Eight levels of shared groups, each using the next ten times."""
    groups = {f"g{i}": {"vote": "10oo10", "members": [{"use": f"g{i + 1}"}] * 10} for i in range(7)}
    return text({"sensor": {"use": "g0"}}, DEVICE, groups={**groups, "g7": {"device": "d"}})


def tangle():
    pick, tags = random.Random(0), [f"T{i}" for i in range(60)]
    members = [{"vote": "4oo8", "device": "d", "beta": 0, "tags": pick.sample(tags, 8)} for _ in range(24)]
    return {"sensor": {"vote": "12oo24", "beta": 0, "members": members}}


# Each limit by the words that name it, with a project past it and the files that it includes.
PAST = {
    "20 MB on file size": lambda: (including("a.toml"), {"a.toml": b"#" * (limits.FILE_BYTES + 1)}),
    "100 MB on unpacked size": lambda: (including("a.xlsx"), {"a.xlsx": bomb()}),
    "100,000 rows": lambda: (including("a.csv"), {"a.csv": b"Device,lambda_du\n" + b"d,1 FIT\n" * limits.SHEET_ROWS}),
    "500 columns": lambda: (including("a.csv"), {"a.csv": b"Device,lambda_du" + b",x" * limits.SHEET_COLUMNS}),
    "20,000 functions": lambda: (STARTER + "[[sif]]\n" * limits.FUNCTIONS, {}),
    "200 channels": lambda: (
        text({name: {"vote": "101oo101", "device": "d"} for name in ("sensor", "logic")}, DEVICE),
        {},
    ),
    "200 channels in a function": lambda: (doubling(), {}),
    "5,000 files": lambda: (including("*.csv"), {f"{i}.csv": b"" for i in range(limits.FILES)}),
    "50 devices": lambda: (text({"sensor": {"device": ["d"] * 51}}, DEVICE), {}),
    "8 levels of nesting": lambda: (text({"sensor": nested(9)}, DEVICE), {}),
    "nesting": lambda: ("a = " + "[" * 100_000, {}),
    "10 on include depth": lambda: (
        including("0.toml"),
        {f"{i}.toml": b'include = "%d.toml"' % (i + 1) for i in range(12)},
    ),
    "200,000": lambda: (text({"sensor": {"device": "d", "proof_test_interval": "1 s"}}, DEVICE), {}),
    "100,000": lambda: (text({"sensor": {"device": "d"}}, DEVICE, analysis={"samples": 10**9}), {}),
    "200 y": lambda: (edited(STARTER, '"15 y"', '"201 y"'), {}),
}


@pytest.mark.parametrize("name", PAST)
def test_a_limit_is_named(name):
    toml, files = PAST[name]()
    first = refused(toml, **files)[0]
    assert first.code == "past-limit"
    assert f"limit of {name}" in first.message


def test_the_limit_on_decision_diagrams_is_named():
    with pytest.raises(sifverify.InputError, match=r"project.toml:\d+: .*BDD size") as refusal:
        sifverify.verify(project(tangle(), DEVICE))
    assert [problem.code for problem in refusal.value.problems] == ["past-limit"]


def test_a_function_at_the_limits_is_computed():
    sif = {"sensor": nested(8), "logic": {"vote": "2oo199", "device": "d", "beta": 0.1}}
    found = sifverify.verify(project(sif, DEVICE)).sifs[0]
    assert found.pfd_avg == pytest.approx(1.1 * 1e-9 * 4380, rel=1e-4, abs=0)  # one channel, and the common cause


def test_a_loop_of_includes_is_refused():
    (found,) = refused(including("a.toml"), **{"a.toml": b'include = "b.toml"', "b.toml": b'include = "a.toml"'})
    assert (found.code, found.file, found.key) == ("conflict", "b.toml", "include[1]")
    assert "project.toml includes a.toml includes b.toml includes a.toml" in found.message
