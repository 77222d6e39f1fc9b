"""python -m benchmarks [NAME...] prints a Markdown table, and exits with 1 where a requirement is missed."""

import contextlib
import os
import platform
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pypdf import PdfReader

from benchmarks import features as featured
from benchmarks import release
from benchmarks.records import operation, records
from benchmarks.site import hazards as hazard_tables
from benchmarks.site import site, tested_every
from benchmarks.workbench import Session, values
from sifverify import load
from sifverify.assessment.bands import band
from sifverify.assessment.draws import Draws
from sifverify.methods.fault_tree.averages import measures

SIFVERIFY = str(Path(sys.executable).with_name("sifverify"))
GIGABYTE = 1000
BASELINE = "32d9a3f"  # the release that `report` is held against


class Run(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process
    cpu_seconds: float


def run(*command, env=None):
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=env)
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):  # 1 is a verdict
        raise SystemExit(f"{' '.join(command)} failed")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Run(time.perf_counter() - start, megabytes, usage.ru_utime + usage.ru_stime)


def best_of(times, *commands):
    """The commands take turns, so that a busy spell of the machine slows them alike."""
    rounds = [[run(*command).seconds for command in commands] for _ in range(times)]
    return np.min(rounds, axis=0).tolist()


def written(text, name):
    Path(name).write_text(text, encoding="utf-8")
    return name


@cache
def verify_site(functions, *options):
    return run(SIFVERIFY, "verify", written(site(functions), "site.toml"), "--format=json", "-o", "out.json", *options)


def peer():
    seconds = float(subprocess.check_output([sys.executable, "-P", Path(__file__).with_name("peer.py")]))
    for title, options in (("default jobs", ()), ("one core", ("--jobs", "1"))):
        ours = verify_site(1000, *options).seconds / 1000
        figures = f"{1000 * ours:.1f} ms against {seconds:.1f} s: {seconds / ours:,.0f} times less"
        yield f"A function of 1,000 against RePyability, {title}", "300 times less", figures, seconds / ours >= 300


def scale():
    small, large = verify_site(1000), verify_site(10_000)
    ratio = large.seconds / small.seconds
    figures = f"{large.seconds:.0f} s against {small.seconds:.1f} s: {ratio:.1f} times"
    yield "10,000 functions against 1,000", "11 times at most", figures, ratio <= 11
    yield "Memory of 10,000 functions", "under 1 GB", f"{large.megabytes:.0f} MB", large.megabytes < GIGABYTE


def start():
    imports = (sys.executable, "-c", "import numpy, scipy.special, pydantic, click")
    ours, floor, help_ = best_of(9, (SIFVERIFY, "verify", written(site(1), "one.toml")), imports, (SIFVERIFY, "--help"))
    figures = f"{ours:.2f} s against {floor:.2f} s: {ours / floor:.2f} times"
    yield "`verify` of one function against importing its libraries", "twice at most", figures, ours <= 2 * floor
    log = subprocess.run([sys.executable, "-X", "importtime", "-m", "sifverify", "--help"], capture_output=True).stderr
    yield "`--help`", "no NumPy", f"{help_:.2f} s", b"numpy" not in log


def daily():
    for count, times in ((1, 5), (200, 2)):
        files = (written(tested_every(interval, count), f"{interval}.toml") for interval in ("1d", "1y"))
        often, seldom = best_of(times, *((SIFVERIFY, "verify", file, "--jobs", "1") for file in files))
        figures = f"{often:.2f} s against {seldom:.2f} s: {often / seldom:.1f} times"
        yield (
            f"Daily against yearly tests for 20 years, {count} on one core",
            "3 times at most",
            figures,
            often <= 3 * seldom,
        )


def report():
    """Both run at once, each on one core, so that a busy spell of the machine slows them alike."""
    title, required = f"CPU time of `report` on 24 functions against release {BASELINE}", "half at most"
    if not release.unpack(BASELINE, "baseline"):
        yield title, required, f"not measured: git cannot give {BASELINE} here; use a full clone", False
        return

    def cpu_seconds(source, project, times=1):
        folder, env = tempfile.mkdtemp(dir="."), {**os.environ, "PYTHONPATH": str(source)}
        command = (sys.executable, "-P", "-m", "sifverify", "report", project, "--jobs", "1", "-o", folder)
        seconds = np.mean([run(*command, env=env).cpu_seconds for _ in range(times)])
        if not Path(folder, "report.pdf").exists():
            raise SystemExit(f"the sifverify in {source} wrote no report")
        return seconds

    sources = (release.CHECKOUT, Path("baseline").resolve())
    with ThreadPoolExecutor() as pool:
        list(pool.map(cpu_seconds, sources, [written(site(1), "one.toml")] * 2))  # compiles the modules
        ours, theirs = pool.map(cpu_seconds, sources, [written(site(24), "site.toml")] * 2, (2, 1))
    yield title, required, f"{ours:.1f} s against {theirs:.1f} s: {ours / theirs:.2f} times", ours <= theirs / 2


def pdf():
    """On one core, where a single process has to hold it all."""
    costs = []
    for count in (50, 200):
        took = run(SIFVERIFY, "report", written(site(count), "site.toml"), "--format", "pdf", "--jobs", "1")
        pages = len(PdfReader("report/report.pdf").pages)
        costs.append(took.seconds / pages)
        figures = f"{pages} pages in {took.seconds:.0f} s: {costs[-1]:.2f} s a page, {took.megabytes:.0f} MB"
        met = took.megabytes < GIGABYTE and costs[-1] <= 1.2 * costs[0]
        yield f"The PDF of {count} functions, on one core", "in proportion, under 1 GB", figures, met


def bands():
    worst = 0.0
    for function in load(written(site(200), "site.toml")).functions:
        quick, plain = (measures(function, Draws(0, 2000), 2000, quick=flag) for flag in (True, False))
        for key in ("pfd_avg", "pfh"):
            one, other = band(getattr(quick, key)), band(getattr(plain, key))
            worst = max(worst, *(abs(getattr(one, p) / getattr(other, p) - 1) for p in ("p05", "p50", "p95", "mean")))
    yield "Bands of 200 functions against the full grid", "within 1 %", f"{worst:.2%} at worst", worst < 0.01


def features():
    """In a fresh process each time, with start-up left out."""
    timed = (
        "import sifverify as s, time; p = s.load('f.toml'); v = s.verify; t = time.time(); v(p); print(time.time() - t)"
    )
    for case in featured.CASES:
        written(featured.project(case), "f.toml")
        seconds = min(float(subprocess.check_output([sys.executable, "-c", timed])) for _ in range(3))
        yield f"One function: {case}", "under 1 s", f"{seconds:.2f} s", seconds < 1


def hazards():
    """On 100 functions, so that the noise of the rest does not drown the difference."""
    plain = written(site(100), "plain.toml")
    with_hazards = written(site(100) + hazard_tables(100, 1000), "hazards.toml")
    before, after = best_of(3, [SIFVERIFY, "verify", plain], [SIFVERIFY, "verify", with_hazards])
    yield "1,000 hazards, on top of `verify`", "under 1 s", f"{after - before:.2f} s", after - before < 1


def review():
    project = site(1000)
    file = written(project + operation(written(records(project, 100_000), "records.csv")), "operated.toml")
    design, found = (run(SIFVERIFY, name, file, "--format=json", "-o", "out.json") for name in ("verify", "review"))
    ratio = found.seconds / design.seconds
    figures = f"{found.seconds:.0f} s against {design.seconds:.0f} s: {ratio:.1f} times"
    yield "`review` of 100,000 records on 1,000 functions against `verify`", "3 times at most", figures, ratio <= 3
    yield "Memory of that review", "under 1 GB", f"{found.megabytes:.0f} MB", found.megabytes < GIGABYTE


def workbench():
    """In this process, without the browser's 0.2 s of waiting for the next key."""
    session = Session(release.CHECKOUT / "projects/process-unit")
    session.open()
    edits = {
        "a group": ("function", "SIF-101", "sensor", "proof_test_interval", values("mo")),
        "a device of four functions": ("device", "ball-valve", "", "lambda_du", values("FIT")),
        "a default of all twelve": ("settings", "defaults", "", "mission_time", values("y")),
    }
    for title, edit in edits.items():
        seconds = session.type(*edit)
        yield f"Workbench: a change of {title} in the process unit", "under 0.5 s", f"{seconds:.2f} s", seconds < 0.5
    session = Session(written(site(1000), "site.toml"))
    first, whole = session.open()
    seconds = session.type("function", session.bench.now.ids("function")[500], "sensor", "mttr", values("h", 3))
    figures = f"first page {first:.1f} s, all results {whole:.0f} s, a change {seconds:.1f} s"
    yield "Workbench: 1,000 functions in one file", "a change in a fifth of all", figures, seconds < whole / 5


BENCHMARKS = {
    each.__name__: each
    for each in (start, peer, scale, daily, features, hazards, review, workbench, report, pdf, bands)
}


def main(names):
    if unknown := set(names) - set(BENCHMARKS):
        raise SystemExit(f"{', '.join(unknown)} is not known; choose from {', '.join(BENCHMARKS)}")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| What | Required | Measured | Met |\n| --- | --- | --- | --- |")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every start would compile the libraries anew
    all_met = True
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in names or BENCHMARKS:
            for title, required, figures, met in BENCHMARKS[name]():
                print(f"| {title} | {required} | {figures} | {'yes' if met else 'NO'} |", flush=True)
                all_met &= met
    return int(not all_met)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
