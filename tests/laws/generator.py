"""Seeded projects of one function each, which between them use every feature. All their figures are made up."""

import random

from laws.rarer import with_rarer_features

TIMING = {
    "proof_test_interval": ["9 mo", "1 y", "2 y", "3 y"],
    "proof_test_coverage": [1, 0.95, 0.85, 0.7],
    "partial_test_interval": ["2 mo", "3 mo", "4 mo"],
    "partial_test_coverage": [0.3, 0.5],
    "overhaul_interval": ["6 y", "7 y"],
    "mttr": ["4 h", "24 h", "72 h"],
    "mrt": ["2 h", "48 h", "1 w"],
    "detected_faults": ["repair", "degrade", "vote_to_trip"],
    "diagnostic_interval": ["1 h", "24 h"],
    "switch_over": [1, 0.98, 0.9],
}
COMMON_CAUSE = {
    "beta": [0.02, 0.05, 0.1, 0.15],
    "beta_d": [0.01, 0.02, 0.05],
    "ccf_model": ["beta", "iec61508", "pds2013", "pds2006"],
}
NOT_ON_A_DEVICE = {
    "test_regime": ["simultaneous", "staggered", "staggered", "independent"],
    "test_duration": ["2 h", "8 h"],
}
SETTINGS = TIMING | COMMON_CAUSE | NOT_ON_A_DEVICE


class Maker:
    def __init__(self, seed):
        self.pick = random.Random(seed)
        self.devices, self.groups, self.causes = {}, {}, []
        self.tags_made = 0

    def chance(self, share):
        return self.pick.random() < share

    def some(self, options, share):
        return {key: self.pick.choice(values) for key, values in options.items() if self.chance(share)}

    def rate(self, low, high):
        return f"{low * (high / low) ** self.pick.random():.4g} FIT"

    def tags(self, n):
        self.tags_made += n
        return [f"T{self.tags_made - i}" for i in range(n)]

    def named(self, device):
        name = f"d{len(self.devices)}"
        self.devices[name] = device | {"type": self.pick.choice("AAB"), "sc": 3, "source": "made up"}
        return name

    def device(self):
        if self.chance(0.2):
            rates = {"lambda_d": self.rate(200, 6000), "dc": self.pick.choice([0.6, 0.9, 0.99])}
        else:
            rates = {"lambda_du": self.rate(30, 3000)} | self.some({"lambda_dd": [self.rate(100, 5000)]}, 0.6)
        safe = self.pick.choice([[], ["lambda_s"], ["lambda_s"], ["lambda_s"], ["lambda_sd", "lambda_su"]])
        rates |= {key: self.rate(100, 3000) for key in safe}
        own = self.some(TIMING | COMMON_CAUSE, 0.1)
        own |= self.some({key: TIMING[key] for key in ("proof_test_coverage", "partial_test_coverage")}, 0.4)
        return self.named(rates | own)

    def series(self):
        return [self.device() for _ in range(self.pick.choice([1, 1, 2, 3]))]

    def vote(self, n, redundant=False):
        m = self.pick.randint(1, n - 1 if redundant else n)
        group = {"vote": f"{m}oo{n}"} | self.some(SETTINGS, 0.12)
        group |= self.some(COMMON_CAUSE | {"test_regime": ["staggered"]}, 0.25 if m < n else 0)
        group |= self.some({"ccf_factor": [0.7, 1.5]}, 0.1 if m < n else 0)
        group |= self.some({"spurious_vote": [f"{self.pick.randint(1, n)}oo{n}"]}, 0.1)
        if n > 1 and "detected_faults" not in group and self.chance(0.1):
            group["vote"] += "D"
        return group

    def channels(self, most=4):
        n = self.pick.randint(1, most)
        group = self.vote(n) | {"device": self.series()}
        return group | self.some({"tags": [self.tags(n)]}, 0.4) | self.some({"first_proof_test": ["5 mo"]}, 0.15)

    def certified(self):
        figures = {"pfd_avg": self.pick.choice([2e-5, 3e-4]), "pfh": self.rate(2, 50), "certified_interval": "2 y"}
        figures.pop(self.pick.choice([None, *figures]), None)
        return {"device": [self.named(figures | {"lambda_s": self.rate(100, 1000)})]}

    def alike_members(self):
        n, devices, settings = self.pick.randint(2, 3), self.series(), self.some(TIMING, 0.15)
        if len(devices) == 2:
            members = [{"vote": "2oo2", "members": [{"device": [d]} for d in devices]} | settings for _ in range(n)]
        else:
            members = [{"device": list(devices)} | settings for _ in range(n)]
        return self.vote(n, redundant=True) | {"members": members}

    def unlike_members(self):
        n = self.pick.randint(2, 3)
        return self.vote(n) | {"members": [self.channels(most=self.pick.choice([1, 5 - n])) for _ in range(n)]}

    def nested_members(self):
        inner = self.vote(2) | {"members": [self.channels(most=1), self.channels(most=2)]}
        return self.vote(2) | {"members": [inner, self.channels(most=2)]}

    def ladder(self):
        """Members that share tags: paths in parallel, or cuts in series."""
        device, (a, b, c, d) = self.device(), self.tags(4)
        pairs = self.pick.choice([[(a, b), (b, c), (a, c)], [(a, b), (b, c), (c, d)]])
        outer, inner = self.pick.choice([("1oo3", "2oo2"), ("3oo3", "1oo2")])
        if self.chance(0.5):
            self.cause(device, sorted({tag for pair in pairs for tag in pair}))
        members = [{"vote": inner, "device": [device], "tags": list(pair)} for pair in pairs]
        return {"vote": outer, "test_regime": self.pick.choice(["simultaneous", "independent"]), "members": members}

    def linked_members(self):
        """Unlike members with one device in common, and a cause across them."""
        n, device = self.pick.randint(2, 3), self.device()
        tags = self.tags(n)
        self.cause(device, tags)
        members = [{"device": [device, self.device()], "tags": [tag]} | self.some(TIMING, 0.15) for tag in tags]
        return self.vote(n, redundant=True) | {"members": members}

    def cause(self, device, tags):
        keys = self.some(COMMON_CAUSE, 0.5) | self.some({"ccf_factor": [0.7, 1.5]}, 0.1)
        self.causes.append({"device": device, "tags": tags, "beta": 0.05} | keys)

    def subsystem(self):
        shapes = {
            self.channels: 8,
            self.unlike_members: 4,
            self.alike_members: 2,
            self.nested_members: 1,
            self.ladder: 1,
            self.linked_members: 1,
            self.certified: 1,
        }
        group = self.pick.choices(list(shapes), list(shapes.values()))[0]()
        if not self.chance(0.15):
            return group
        name = f"g{len(self.groups)}"
        self.groups[name] = group
        return {"use": name} | self.some({key: TIMING[key] for key in ("proof_test_interval", "mttr")}, 0.3)

    def sensor_and_layer(self):
        """A layer that votes over some of the sensor's own channels, or shares a cause with them."""
        device, tags = self.device(), self.tags(3)
        sensor = {"vote": "2oo3", "device": [device], "tags": tags, "test_regime": "simultaneous"}
        own = self.pick.choice([tags[:1], tags[:2], tags, self.tags(1)])
        if own[0] not in tags:
            self.cause(device, tags[: self.pick.randint(1, 3)] + own)
        layer = sensor | {"vote": f"1oo{len(own)}", "tags": list(own)}
        return sensor | self.some(COMMON_CAUSE, 0.4), layer | self.some(COMMON_CAUSE, 0.4)

    def function(self):
        demands = ["0.01 /y", "0.1 /y", "0.1 /y", "0.5 /y", "3 /y", "50 /y", "continuous"]
        sif = {"id": "F", "target_sil": 1, "demand_rate": self.pick.choice(demands)}
        sif |= self.some(SETTINGS | {"demand_duration": ["2 h", "3 d"], "mission_time": ["10 y"]}, 0.08)
        sif |= self.some({"hft_route": ["route_1h"]}, 0.15)
        if self.chance(0.12):
            sif["sensor"], layer = self.sensor_and_layer()
            sif["layers"] = [layer]
        else:
            sif["sensor"] = self.subsystem()
        sif["logic"] = self.subsystem() if self.chance(0.4) else "none"
        sif["final_element"] = self.subsystem()
        if self.chance(0.15):
            stated = {"device": [self.named({"pfd_avg": 0.01})]}
            sif.setdefault("layers", []).append(stated if self.chance(0.3) else self.channels(most=2))
        return sif | ({"common_cause": self.causes} if self.causes else {})


def drop_offsets_where_staggered(group, around):
    """Staggering sets the dates, so `first_proof_test` is refused inside it."""
    regimes = [*around, group.get("test_regime")]
    if "staggered" in regimes:
        group.pop("first_proof_test", None)
    for member in group.get("members", []):
        drop_offsets_where_staggered(member, regimes)


def add_what_decides_without_figures(pick, sif, devices):
    """Useful lives, response times and test-independent failures."""
    if pick.random() < 0.1:
        pick.choice(list(devices.values()))["useful_life"] = pick.choice(["7 y", "15 y"])
    if pick.random() < 0.1:
        sif["p_tif"] = 1e-4
    if pick.random() < 0.1:
        sif["process_safety_time"] = pick.choice(["15 s", "60 s"])
        for device in devices.values():
            device["response_time"] = f"{pick.choice([1, 2, 4])} s"


def ordinary(seed):
    maker = Maker(seed)
    sif = maker.function()
    defaults = {"mission_time": maker.pick.choice(["6 y", "12 y", "18 y"]), "proof_test_interval": "1 y", "beta": 0.05}
    defaults |= maker.some(SETTINGS, 0.1)
    groups = [sif["sensor"], sif["logic"], sif["final_element"], *sif.get("layers", []), *maker.groups.values()]
    for group in (group for group in groups if group != "none"):
        drop_offsets_where_staggered(group, [defaults.get("test_regime"), sif.get("test_regime")])
    add_what_decides_without_figures(random.Random(f"evidence {seed}"), sif, maker.devices)
    return {
        "project": {"name": f"Made up from seed {seed}"},
        "analysis": {"samples": 0},
        "defaults": defaults,
        "devices": maker.devices,
        "groups": maker.groups,
        "sif": [sif],
    }


def generate(seed):
    """An even seed gives an ordinary project."""
    return with_rarer_features(ordinary(seed), random.Random(f"rarer {seed}")) if seed % 2 else ordinary(seed)
