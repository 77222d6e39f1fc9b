"""Functions that use the costlier features. All their failure data are made up."""

import tomlkit

_RATES = {"lambda_du": "300 FIT", "lambda_dd": "2000 FIT", "lambda_s": "900 FIT", "proof_test_coverage": "90 %"}
_DEVICES = dict.fromkeys(("line", "transmitter", "barrier", "card", "solenoid", "valve", "logic"), _RATES)
_DEVICES["worn"] = _RATES | {"wear_out": {"shape": 2.5, "scale": "40 y"}}
_CHAIN = ["line", "transmitter", "barrier", "card"]
_ALPHAS = {"vote": "2oo6", "ccf_model": "alpha_factor", "alpha_factors": [0.95, 0.025, 0.012, 0.007, 0.004, 0.002]}
_WORN = {"vote": "1oo2", "device": ["solenoid", "worn"], "partial_test_interval": "3 mo", "partial_test_coverage": 0.6}


def _tags(channels, per_card):
    return [[f"IL-{i}", f"PT-{i}", f"IB-{i}", f"AI-{i // per_card}"] for i in range(channels)]


CASES = {
    "2oo3 of four tagged devices with a shared card": {
        "sensor": {"vote": "2oo3", "device": _CHAIN, "tags": _tags(3, 2)}
    },
    "10oo12 with shared cards": {"sensor": {"vote": "10oo12", "device": _CHAIN, "tags": _tags(12, 2)}},
    "2oo6 by alpha factors": {"sensor": _ALPHAS | {"device": _CHAIN}},
    "2oo6 by alpha factors, degrading": {"sensor": _ALPHAS | {"device": _CHAIN, "detected_faults": "degrade"}},
    "2oo6 by alpha factors, staggered": {"sensor": _ALPHAS | {"device": _CHAIN, "test_regime": "staggered"}},
    "2oo6 by alpha factors, with shared cards": {"sensor": _ALPHAS | {"device": _CHAIN, "tags": _tags(6, 2)}},
    "2oo6 by alpha factors, with wear-out": {"sensor": _ALPHAS | {"device": "worn"}},
    "8oo12 by shocks": {"sensor": {"vote": "8oo12", "device": _CHAIN, "ccf_model": "bfr", "shock_probability": 0.3}},
    "wear-out with partial tests and overhauls": {"final_element": _WORN | {"overhaul_interval": "7 y"}},
    "test errors, and no repairs": {"test_error": 1e-3, "sensor": {"vote": "2oo3", "device": _CHAIN, "mttr": "never"}},
}


def project(case, **analysis):
    sif = {
        **{"id": "F", "target_sil": 1, "demand_rate": "0.1 /y"},
        "sensor": {"vote": "2oo3", "device": "transmitter"},
        "logic": {"device": "logic"},
        "final_element": {"vote": "1oo2", "device": ["solenoid", "valve"]},
    }
    defaults = {"proof_test_interval": "1 y", "beta": "5 %"}
    tables = {"project": {"name": "Made up"}, "analysis": analysis, "defaults": defaults, "devices": _DEVICES}
    return tomlkit.dumps(tables | {"sif": [sif | CASES[case]]})
