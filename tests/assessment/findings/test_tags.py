"""A tag that makes several items count as one bars a pass."""

import pytest
from helpers import IDEAL, SOUND, codes, project, result, whole

import sifverify

DEVICES = {name: {**SOUND, "lambda_du": "100 FIT"} for name in "de"} | IDEAL


@pytest.mark.parametrize(
    ("tag", "said"),
    [
        ("XV-101A/B/C", "XV-101A, XV-101B and XV-101C"),
        ("XV-101 to XV-112", "the 12 from XV-101 to XV-112"),
        ("XV-1, XV-2", "XV-1 and XV-2"),
        ("XV-101 (x3)", "several"),
    ],
)
def test_a_tag_that_stands_for_several_is_a_blocker(tag, said):
    sif = whole({"device": "d", "tags": tag})
    found = result(sif, DEVICES)
    assert (found.verdict, found.findings[0].code) == ("incomplete", "several-in-one-tag")
    assert said in found.findings[0].message
    accepted = [{"code": "several-in-one-tag", "subject": tag, "reason": "One valve"}]
    assert result(sif | {"accepted": accepted}, DEVICES).verdict == "pass"


def test_the_tag_of_a_device_counts_too_but_not_the_channel_that_it_makes():
    def sensor(tag):
        return whole({"vote": "1oo1", "device": ["d", "e"], "tags": [["SOV-101", tag]]})

    assert result(sensor("XV-101"), DEVICES).verdict == "pass"
    assert codes(result(sensor("XV-101A/B"), DEVICES), "blocker") == {"several-in-one-tag"}


@pytest.mark.parametrize(
    "sensor",
    [
        {"vote": "2oo2", "members": [{"device": "d", "tags": "TBA"}] * 2},
        {"vote": "2oo2", "device": ["d", "e"], "tags": [["TBA", "XV-1"], ["TBA", "XV-2"]]},
    ],
)
def test_a_placeholder_that_stands_twice_is_a_blocker(sensor):
    assert "placeholder-tag" in codes(result(whole(sensor), DEVICES), "blocker")


def test_a_placeholder_is_not_one_item_across_functions():
    sifs = [whole({"device": name, "tags": "n/a"}) for name in "de"]
    for found in sifverify.verify(project(sifs, DEVICES)).sifs:
        assert (found.verdict, "tag-differs" in codes(found)) == ("pass", False)
