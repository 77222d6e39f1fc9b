"""What `review` prints: the functions as operated, and then only what calls for attention."""

from sifverify.presentation.operation import conclusions, findings, schedule
from sifverify.presentation.operation import review as tables
from sifverify.presentation.overview import label
from sifverify.results.operation import FunctionReview, HazardReview, Review
from sifverify.terminal.listing import coded, first_rows, headed, of_records
from sifverify.terminal.text import paragraph

_MOST_FUNCTIONS = 50  # of more, those that pass are only counted
_MOST_EXPLAINED = 12
_MOST_REASONS = 6


def summary(review: Review) -> str:
    is_long = len(review.sifs) > _MOST_FUNCTIONS
    listed = _short_of_pass(review.sifs) if is_long else review.sifs
    blocks = [f"{review.project}\n{tables.period(review)}"]
    blocks += first_rows(tables.functions(listed), _MOST_FUNCTIONS, "--format csv has them all")
    blocks += first_rows(tables.hazards([hazard for hazard in review.hazards if hazard.verdict != "pass"]))
    remarks = [*(["The functions that pass are not listed."] if is_long else []), *tables.remarks(review)]
    remarks += conclusions.on_waivers(review)
    blocks += [paragraph(" ".join(remarks))] if remarks else []
    failed = [device for device in review.devices if device.failures or tables.is_raised(device)]
    blocks += first_rows(tables.devices(sorted(failed, key=lambda device: device.chance_of_so_many)))
    blocks += first_rows(schedule.table(review.overdue), rest="`schedule` lists them all")
    blocks += of_records(finding for finding in review.findings if finding.level != "warning")
    warnings = findings.still_open(review, "warning")
    blocks += headed("Warnings", [coded(finding, ids) for finding, ids in warnings.items()])
    short: list[FunctionReview | HazardReview] = [*_short_of_pass(review.sifs)]
    short += [hazard for hazard in review.hazards if hazard.verdict != "pass"]
    for one in short[:_MOST_EXPLAINED]:
        blocks += headed(f"{one.id} {'fails' if one.verdict == 'fail' else 'is incomplete'}", _why(one), _MOST_REASONS)
    if len(short) > _MOST_EXPLAINED:
        blocks.append(f"{len(short) - _MOST_EXPLAINED:,} more do not pass. --sif ID gives the reasons of one.")
    return "\n\n".join([*blocks, tables.tally(review)]) + "\n"


def _short_of_pass(functions: list[FunctionReview]) -> list[FunctionReview]:
    """Those that fail come first."""
    return sorted((one for one in functions if one.verdict != "pass"), key=lambda one: one.verdict != "fail")


def _why(one: FunctionReview | HazardReview) -> list[str]:
    found = one.findings if isinstance(one, FunctionReview) else []
    codes = {finding.message: f"[{label(finding)}] " for finding in found}
    return [codes.get(reason, "") + reason for reason in one.reasons]
