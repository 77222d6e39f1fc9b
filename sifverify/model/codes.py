"""The codes of all findings. They are stable: projects accept findings by code. docs/findings.md explains each."""

from typing import Literal, NamedTuple, TypeAlias

Level: TypeAlias = Literal["blocker", "warning", "note"]


class Code(NamedTuple):
    level: Level
    subject: str | None = None  # what the finding's subject names, where it has one


MODE_NOT_STATED = "mode-not-stated"  # the one blocker that cannot be accepted
# The blockers that better figures lift. All others ask for evidence, or for another description.
ABOUT_FIGURES = {
    MODE_NOT_STATED,
    "formula-optimistic",
    "independent-optimistic",
    "unfinished-test-cycle",
    "unfinished-overhaul-cycle",
    "switch-over-optimistic",
    "hazard-rate-margin",
    "certificate-stretched",
}

CODES = {
    MODE_NOT_STATED: Code("blocker"),
    "formula-optimistic": Code("blocker"),
    "independent-optimistic": Code("blocker"),
    "unfinished-test-cycle": Code("blocker"),
    "unfinished-overhaul-cycle": Code("blocker"),
    "switch-over-optimistic": Code("blocker"),
    "hazard-rate-margin": Code("blocker"),
    "setting-overruled": Code("blocker", "setting"),
    "certificate-stretched": Code("blocker", "device"),
    "members-share-tags": Code("blocker", "group"),
    "tags-or-channels": Code("blocker", "group"),
    "several-in-one-tag": Code("blocker", "tag"),
    "placeholder-tag": Code("blocker", "tag"),
    "no-common-cause": Code("blocker", "group"),
    "useful-life": Code("blocker", "device"),
    "response-time-missing": Code("blocker", "device"),
    "response-time-order": Code("blocker"),
    "unprotected-time": Code("blocker"),
    "slow-diagnostics": Code("blocker", "device"),
    "b10d-at-low-demand": Code("blocker", "device"),
    "energise-to-trip": Code("blocker"),
    "unread-input": Code("blocker", "place"),
    "mode-rules-disagree": Code("warning"),
    "perfect-proof-test": Code("warning", "device"),
    "coverage-raised": Code("warning", "device"),
    "sff-raised": Code("warning", "device"),
    "low-beta": Code("warning", "group"),
    "beta-lowered": Code("warning", "device"),
    "same-device-in-members": Code("warning", "device"),
    "untagged-shared-group": Code("warning", "shared group"),
    "trip-on-final-element": Code("warning", "device"),
    "perfect-switch-over": Code("warning", "group"),
    "low-diagnostic-coverage": Code("warning", "device"),
    "no-source": Code("warning", "device"),
    "suspect-rate": Code("warning", "device"),
    "mttfs-unproven": Code("warning"),
    "beta-for-trips-only": Code("warning", "setting"),
    "diagnostics-raised": Code("warning", "device"),
    "certified-interval-unknown": Code("warning", "device"),
    "high-beta": Code("warning", "group"),
    "subsets-merged": Code("warning"),
    "tag-differs": Code("warning", "tag"),
    "frequent-proof-test": Code("warning", "device"),
    "low-final-element-rate": Code("warning", "device"),
    "built-in-error-factor": Code("warning"),
    "degrade-never-repaired": Code("warning", "device"),
    "few-operations": Code("warning", "device"),
    "csu-below-sil": Code("warning"),
    "csu-unproven": Code("warning"),
    "low-probability": Code("warning"),
    "low-confidence": Code("warning"),
    "formula-out-of-range": Code("warning", "device"),
    "methods-disagree": Code("warning", "method"),
    "built-in-default": Code("note", "setting"),
    "unused-device": Code("note", "device"),
    "not-read": Code("note", "file"),
    "unused-acceptance": Code("note", "code"),
    "setting-unused": Code("note", "setting"),
    "partial-test-final-only": Code("note"),
    "staggered-tests": Code("note", "group"),
    "subsets-lumped": Code("note"),
    "near-mode-boundary": Code("note"),
    "no-demand-rate": Code("note"),
    "default-demand-rate": Code("note"),
    "vesely-rate": Code("note"),
    "derived-figure": Code("note", "device"),
    "partial-test-unused": Code("note", "group"),
    "no-safe-rate": Code("note", "device"),
    "no-spurious-common-cause": Code("note", "group"),
    "formula-below-fault-tree": Code("note", "method"),
}
