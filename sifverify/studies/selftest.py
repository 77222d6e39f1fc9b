"""The published cases, recomputed from a project file like a user's.

In figures.csv, `figure` divided by `over` is held against `published`. Each of the two is a term, or terms joined by
" * " or " - ". A term is one of:

    1e-4                  a number
    methods.pds.pfh       a path in the results of the row's function
    alone.pds.pfh         a path in what that one method answers, at a small part of the cost of all the results
    hazard.required_rrf   a path in the results of the hazard that has the row's id
    updated(7, 1e6).mean  a path in the band of its only device's rate, after so many failures in so many hours
    other:pfh             any of these, of the function with the id `other`
"""

import csv
import io
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from sifverify import pipeline
from sifverify.methods.fault_tree import averages
from sifverify.methods.formulas import FORMULAS, iec61508
from sifverify.methods.formulas.series import terms
from sifverify.model.function import Function
from sifverify.model.parameter import point
from sifverify.project.loading import MAIN_FILE, Project, load_files
from sifverify.project.read.files import MemoryFiles
from sifverify.results.records import Band, FunctionResult
from sifverify.studies.operation.rates import Experience, updated_band
from sifverify.units.quantities import parse_fraction

_TRANSCRIBED = "Read in a public transcription, not in the original."
SOURCES = {
    "innal": (
        "Innal, Dutuit, Rauzy and Signoret, New insight into the average probability of failure on demand and the "
        "probability of dangerous failure per hour of safety instrumented systems, Proc. IMechE Part O, 2010."
    ),
    "notes": (
        "Calculation of system reliability metrics, course notes on Rausand's Reliability of Safety-Critical Systems."
    ),
    "ntnu": "Rausand and Lundteigen, Calculation of PFH, NTNU slides, chapter 8.",
    "moon": (
        "Do engineers really need calculators to estimate probability of safety function failure?, on the MooN models "
        "of The 61508 Association's Working Group 15."
    ),
    "sintef": (
        "Hokstad, Håbrekke, Lundteigen and Onshus, Use of the PDS Method for Railway Applications, SINTEF A11612, 2009."
    ),
    "iec": f"IEC 61508-6:2010, annex B. {_TRANSCRIBED}",
    "dolan": (
        "Dolan, SIL Calculations: Practical Guidance in the use of IEC 61508-6:2010, The 61508 Association, 2024. "
        f"{_TRANSCRIBED}"
    ),
    "lassen": "Lassen, Layer of protection analysis (LOPA) "
    "for determination of safety integrity level (SIL), NTNU, 2008. Read in a quotation, not in the original.",
    "kelly": f"Kelly and Smith, Bayesian Inference for Probabilistic Risk Assessment, 2011. {_TRANSCRIBED}",
    "auma": "The safety manual of the AUMA SA .1 actuator.",
    "elettrotec": "Elettrotec's published B10d data. Read in a quotation, not in the original.",
}
_BY_ANNEX_B = ("iec", "dolan")  # their subsystems, RRF and SIL are those of a project with method = "iec61508"
_ON_ITS_OWN = re.compile(r"(?:alone|hazard)\.|updated\(")
_UPDATED = re.compile(r"updated\((\d+), (\S+)\)\.(\w+)")
_METHOD = re.compile(r"(?:methods|alone)\.(\w+)")


@dataclass(frozen=True)
class Check:
    source: str
    case: str
    method: str
    published: str
    computed: float
    tolerance: str
    agrees: bool


@cache
def selftest() -> tuple[Check, ...]:
    data = files("sifverify.studies").joinpath("published")
    project = load_files(MemoryFiles({MAIN_FILE: data.joinpath(MAIN_FILE).read_bytes()}))
    rows = list(csv.DictReader(io.StringIO(data.joinpath("figures.csv").read_text("utf-8"))))
    results = _results(project, [row for row in rows if not _ON_ITS_OWN.search(row["figure"] + row["over"])])
    hazards = {hazard.id: hazard for hazard in pipeline.hazard_results(project, [])}
    functions = {function.id: function for function in project.functions}

    def value(sif: str, written: str) -> float:
        if " - " in written:
            first, *others = (value(sif, term) for term in written.split(" - "))
            return first - sum(others)
        if " * " in written:
            return math.prod(value(sif, term) for term in written.split(" * "))
        if ":" in written:
            return value(*written.split(":"))
        if written[0].isdigit():
            return float(written)
        if update := _UPDATED.fullmatch(written):
            seen = Experience(float(update[2]), int(update[1]))
            return _follow(_updated(functions[sif], seen, project.analysis.error_factor), [update[3]])
        steps = written.split(".")
        if steps[0] == "alone":
            return _follow(_methods()[steps[1]](functions[sif]), steps[2:])
        if steps[0] == "hazard":
            return _follow(hazards[sif], steps[1:])
        return _follow(results[sif], steps)

    checks = []
    for row in rows:
        sif, figure = row["sif"], row["figure"]
        computed = value(sif, figure) / value(sif, row["over"] or "1")
        allowed, tolerance = _tolerance(row["published"], row["tolerance"])
        agrees = abs(computed - Fraction(row["published"])) <= allowed * (1 + 1e-9)
        if named := _METHOD.search(f"{figure} {row['over']}"):
            method = named[1]
        elif _UPDATED.fullmatch(figure):
            method = "bayes"
        else:
            method = "lopa" if sif in hazards else results[sif].method
        checks.append(Check(row["source"], row["case"], method, row["published"], computed, tolerance, agrees))
    return tuple(checks)


def _results(project: Project, rows: list[dict[str, str]]) -> dict[str, FunctionResult]:
    crossed = {row["sif"] for row in rows if "markov" in row["figure"]}
    by_formula = {row["sif"] for row in rows if row["source"] in _BY_ANNEX_B}
    runs = (
        pipeline.verify(project.only(sorted(crossed)), cross_check=True),
        pipeline.verify(project.only(sorted(by_formula)).with_analysis(method="iec61508")),
        pipeline.verify(project.only(sorted({row["sif"] for row in rows} - crossed - by_formula))),
    )
    return {function.id: function for run in runs for function in run.sifs}


def _methods() -> dict[str, Callable[[Function], Any]]:
    from sifverify.methods.markov.solution import solve

    return {**FORMULAS, "fault_tree": averages.measures, "markov": solve, "iec61508_2000": _by_first_edition}


def _by_first_edition(function: Function) -> dict[str, Any]:
    """For a function of one 1oo2 of one device. No project can choose this formula."""
    (group,) = function.subsystems
    (d,) = terms(group, function.mission_time, point)
    return {"pfh": iec61508.first_edition_pair_pfh(d.du, d.dd, d.beta, d.beta_d, d.interval, d.mttr)}


def _updated(function: Function, seen: Experience, error_factor: float) -> Band:
    (item,) = function.items().values()
    (part,) = item.components
    return updated_band(part.device, part.device.lambda_du.value, error_factor, seen)


def _follow(result: Any, steps: list[str]) -> float:
    for step in steps:
        result = result[step] if isinstance(result, dict) else getattr(result, step)
    return float(result)


def _tolerance(published: str, written: str) -> tuple[float, str]:
    if written == "digits":
        return 10.0 ** int(Decimal(published).as_tuple().exponent) / 2, "printed digits"
    return (parse_fraction(written) * Fraction(published) if "%" in written else float(written)), f"± {written}"


def outcome(checks: tuple[Check, ...]) -> str:
    wrong = sum(not check.agrees for check in checks)
    if wrong:
        return f"{wrong} of {len(checks)} checks against published figures DISAGREE. Do not rely on this installation."
    return f"All {len(checks)} checks against published figures agree."
