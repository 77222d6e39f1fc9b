"""RePyability drawing 2,000 bands for one simple function. Prints the seconds that the draws take."""

import math
import time

import surpyval
from repyability import RepairableRBD
from scipy import stats

SIGMA = math.log(3) / stats.norm.ppf(0.95)
PFD_AVG = 1.07284e-3  # of 2oo3 sensors, one logic and 1oo2 valves, tested yearly

# Common cause is a block in series with its vote.
RATES = {
    ("s1", "s2", "s3"): 0.95 * 3e-7,
    ("sensors",): 0.05 * 3e-7,
    ("logic",): 1e-8,
    ("v1", "v2"): 0.9 * 2e-6,
    ("valves",): 0.1 * 2e-6,
}
EDGES = [
    *(edge for sensor in ("s1", "s2", "s3") for edge in (("in", sensor), (sensor, "sensors"))),
    ("sensors", "logic"),
    *(edge for valve in ("v1", "v2") for edge in (("logic", valve), (valve, "valves"))),
    ("valves", "out"),
]


def main():
    components = {}
    for nodes, rate in RATES.items():
        life = surpyval.Exponential.from_params([rate])
        for node in nodes:
            components[node] = {"reliability": life, "repairability": "instant", "inspection": {"interval": 8760.0}}
    diagram = RepairableRBD(EDGES, components, k={"sensors": 2})
    uncertainty = {nodes: {"failure_rate": stats.lognorm(SIGMA, scale=rate)} for nodes, rate in RATES.items()}
    start = time.perf_counter()
    bands = diagram.mean_availability_uncertainty(uncertainty, n_draws=2000, seed=0)
    seconds = time.perf_counter() - start
    if not math.isclose(1 - bands.nominal, PFD_AVG, rel_tol=1e-4):
        raise SystemExit(f"RePyability gives a PFDavg of {1 - bands.nominal}, so this is not the function meant")
    print(seconds)


if __name__ == "__main__":
    main()
