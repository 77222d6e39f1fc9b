"""Generated projects. All their failure data are made up."""

import json
import random

_DEVICES = {"sensor": 24, "logic": 12, "final_element": 24}
_LOG_FITS = {"sensor": (1.3, 2.7), "logic": (0.3, 1.5), "final_element": (2.0, 3.1)}
_VOTES = ("1oo1", "1oo2", "1oo2", "2oo2", "2oo3", "2oo3", "1oo3", "2oo4", "3oo4")


def _table(header, keys):
    return "\n".join([header, *(f"{key} = {json.dumps(value)}" for key, value in keys.items()), ""])


def _device(pick, subsystem):
    hidden = 10 ** pick.uniform(*_LOG_FITS[subsystem])
    is_final = subsystem == "final_element"
    return {
        "lambda_du": f"{hidden:.3g} FIT".replace("e+0", "e"),
        "lambda_dd": f"{hidden * (pick.uniform(0, 0.5) if is_final else pick.uniform(2, 12)):.0f} FIT",
        "lambda_s": f"{hidden * pick.uniform(0.5, 3):.0f} FIT",
        "proof_test_coverage": f"{pick.randint(85, 99)} %",
        **({"partial_test_coverage": f"{pick.randint(50, 80)} %"} if is_final else {}),
        "mttr": pick.choice(["8 h", "24 h", "48 h"]),
        "type": "A" if is_final else "B",
        "sc": 3,
        "source": "Made up",
    }


def site(functions):
    """Different functions from 60 devices, each with three subsystems and up to three devices a channel."""
    pick = random.Random(0)
    tables = [_table("[project]", {"name": f"A made-up site of {functions} functions"})]
    names = {subsystem: [f"{subsystem}-{i}" for i in range(count)] for subsystem, count in _DEVICES.items()}
    tables += [_table(f"[devices.{name}]", _device(pick, kind)) for kind in names for name in names[kind]]
    for number in range(functions):
        about = {
            "id": f"SIF-{number + 1:05}",
            "target_sil": pick.choice([1, 1, 2]),
            "demand_rate": f"1 per {pick.choice([5, 10, 20, 50])} y",
            "mission_time": f"{pick.randint(10, 20)} y",
        }
        tables.append(_table("[[sif]]", about))
        for subsystem in names:
            vote = pick.choice(_VOTES)
            group = {
                "vote": vote,
                "device": pick.sample(names[subsystem], pick.randint(1, 3)),
                "tags": [f"{subsystem[0].upper()}-{number + 1}{letter}" for letter in "ABCD"[: int(vote[-1])]],
                "beta": f"{pick.choice([2, 5, 10])} %",
                "proof_test_interval": pick.choice(["6 mo", "1 y", "1 y", "2 y", "3 y"]),
            }
            if subsystem == "final_element" and number % 3 == 0:
                group["partial_test_interval"] = "3 mo"
            tables.append(_table(f"[sif.{subsystem}]", group))
    return "\n".join(tables)


def tested_every(interval, functions):
    """The site with missions of 20 years, and every proof test at one interval."""
    lines = []
    for line in site(functions).split("\n"):
        key = line.partition(" =")[0]
        values = {"mission_time": "20 y", "proof_test_interval": interval}
        if key != "partial_test_interval":
            lines.append(f'{key} = "{values[key]}"' if key in values else line)
    return "\n".join(lines)


def hazards(functions, count):
    """For `site(functions)`. Each has three causes and two consequences, and one in ten credits equipment."""
    pick = random.Random(0)
    tables = [_table(f"[safeguards.layer-{i}]", {"pfd_avg": 0.1, "tags": [f"L-{i}"]}) for i in range(100)]
    relief = {"device": "final_element-0", "proof_test_interval": "2 y"}
    tables += [_table(f"[safeguards.relief-{i}]", relief | {"tags": [f"PSV-{i}"]}) for i in range(count // 10)]
    for number in range(count):
        tables.append(_table("[[hazard]]", {"id": f"H-{number}", "sif": f"SIF-{number % functions + 1:05}"}))
        for cause in range(3):
            after = [f"relief-{number // 10}"] * (number % 10 == 0)
            layers = {"before": [f"layer-{pick.randrange(100)}"], "after": after}
            tables.append(_table("[[hazard.causes]]", {"name": f"Cause {cause}", "rate": "0.1 /y", **layers}))
        for harm in range(2):
            about = {"name": f"Harm {number}.{harm}", "tolerable_rate": "1e-3 /y"}
            tables.append(_table("[[hazard.consequences]]", about))
    return "\n" + "\n".join(tables)
