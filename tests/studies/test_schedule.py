from helpers import YEAR, project

from sifverify.studies.schedule import schedule


def test_tags_stand_in_counting_order_each_with_its_own_interval():
    def sensor(tag, interval):
        return {"sensor": {"device": "d", "tags": [tag], "proof_test_interval": interval}}

    sifs = [sensor("PT-100", "1 y"), sensor("pt-9", "2 y"), sensor("PT-10", "3 y")]
    rows = schedule(project(sifs, {"d": {"lambda_du": "1 FIT"}}))
    assert [(tag, interval / YEAR, ids) for (tag, _, interval, *_), ids in rows.items()] == [
        ("pt-9", 2, ["F2"]),
        ("PT-10", 3, ["F3"]),
        ("PT-100", 1, ["F1"]),
    ]
