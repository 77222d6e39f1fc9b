"""The published cases, recomputed through the same path as a user's project."""

import csv
import io
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from sifverify import pipeline
from sifverify.project.loading import MAIN_FILE, load_files
from sifverify.project.read.files import MemoryFiles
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
    "auma": "The safety manual of the AUMA SA .1 actuator.",
}
_BY_ANNEX_B = ("iec", "dolan")  # their subsystems, RRF and SIL are those of a project with method = "iec61508"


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
    crossed = {row["sif"] for row in rows if "markov" in row["figure"]}
    by_formula = {row["sif"] for row in rows if row["source"] in _BY_ANNEX_B}
    runs = (
        pipeline.verify(project.only(sorted(crossed)), cross_check=True),
        pipeline.verify(project.only(sorted(by_formula)).with_analysis(method="iec61508")),
        pipeline.verify(project.only(sorted(set(project.entries) - crossed - by_formula))),
    )
    results = {function.id: function for run in runs for function in run.sifs}
    checks = []
    for row in rows:
        function, figure = results[row["sif"]], row["figure"]
        computed = _figure(function, figure) / _figure(function, row["over"] or "1")
        allowed, tolerance = _tolerance(row["published"], row["tolerance"])
        agrees = abs(computed - Fraction(row["published"])) <= allowed * (1 + 1e-9)
        method = figure.split(".")[1] if figure.startswith("methods.") else function.method
        checks.append(Check(row["source"], row["case"], method, row["published"], computed, tolerance, agrees))
    return tuple(checks)


def _figure(result: Any, path: str) -> float:
    if path[0].isdigit():
        return float(path)
    for step in path.split("."):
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
