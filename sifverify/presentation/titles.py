"""The titles of what the files name by an id: choices, methods and findings."""

CHOICES: dict[str, dict[str, str]] = {
    "ccf_model": {"beta": "Plain β", "iec61508": "IEC 61508-6", "pds2013": "PDS 2013", "pds2006": "PDS 2006"},
    "detected_faults": {"repair": "Repair while running", "degrade": "Degrade", "vote_to_trip": "Vote to trip"},
    "hft_route": {"iec61511": "IEC 61511", "route_1h": "IEC 61508 route 1H", "route_2h": "IEC 61508 route 2H"},
    "test_regime": {"simultaneous": "Simultaneous", "staggered": "Staggered", "independent": "Independent"},
    "mode": {"low": "Low", "high": "High", "continuous": "Continuous"},
}
