"""What the templates of a periodic review get."""

from collections import Counter
from dataclasses import replace
from typing import Any

from markupsafe import Markup

from sifverify.model.operation import TESTS
from sifverify.presentation.operation import conclusions, schedule
from sifverify.presentation.operation import review as tables
from sifverify.presentation.overview import some
from sifverify.presentation.report.conclusions import on_waived
from sifverify.presentation.wording import Wording
from sifverify.reporting.drawing import review_charts
from sifverify.reporting.drawing.charts import MOST_LABELLED
from sifverify.results.operation import Review
from sifverify.results.records import ResultsFile
from sifverify.studies.schedule import in_counting_order
from sifverify.units import display


def review_context(stored: Review, design: ResultsFile) -> dict[str, Any]:
    review = replace(
        stored,
        sifs=sorted(stored.sifs, key=lambda function: in_counting_order(function.id)),
        hazards=sorted(stored.hazards, key=lambda hazard: in_counting_order(hazard.id)),
    )
    say, years = Wording(*design.sifs), review.records
    charts = {
        "functions": review_charts.design_and_operated(review.sifs),
        "failures": review_charts.failures(review.devices),
        "rates": review_charts.rates(review.devices),
        "tests": review_charts.by_year(years, TESTS),
        "events": review_charts.by_year(years, [event for event in tables.EVENTS if event not in TESTS]),
    }
    verdicts = Counter(function.verdict for function in review.sifs)
    unread = [finding.message for finding in design.findings if finding.code == "not-read"]
    return {
        "review": review,
        "files": review.inputs,
        "period": tables.period(review),
        "tally": tables.tally(review),
        "counts": {verdict: verdicts[verdict] for verdict in ("pass", "fail", "incomplete")},
        "remarks": tables.remarks(review),
        "conclusions": conclusions.conclusions(review),
        "design_waivers": on_waived([*design.sifs, *design.hazards], "The verification report"),
        "actions": [
            {**action._asdict(), "where": some(action.ids) if action.ids else ""}
            for action in conclusions.actions(review, say)
        ],
        "accepted": conclusions.accepted(review, say),
        "functions": tables.functions(review.sifs, names=True),
        "hazards": tables.hazards(review.hazards),
        "devices": tables.devices(review.devices),
        "dangerous_failures": tables.dangerous_failures(review),
        "other_failures": tables.other_failures(review.devices),
        "demands_and_trips": tables.demands_and_trips(review.sifs),
        "bypasses": tables.bypasses(review.sifs),
        "overdue": schedule.table(review.overdue),
        "records": tables.records(review),
        "left_out": list(dict.fromkeys([*conclusions.left_out(review), *unread])),
        "notes": conclusions.notes(review, say),
        "charts": {name: chart and Markup(chart) for name, chart in charts.items()},
        "most_charted": MOST_LABELLED,
        "error_factor": display.number(design.analysis.error_factor),
    }
