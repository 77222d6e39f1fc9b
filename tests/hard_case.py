"""A made-up project that strains the report's layout."""

import tomlkit
from helpers import SOUND, document

WORDS = "Υπερπίεση στον διαχωριστή. Превышение давления в сепараторе. Højt tryk på udløbet, kylvätska, þrýstingur. "
DEVICE = "pressure-transmitter-with-remote-seals-and-a-very-long-name"


def long_tag(stem):
    return f"{stem}_ÅÆØ_ЖШЩ_ΣΩ_".ljust(60, "W")


def hard_case(functions=3, paper="A4"):
    def pair(stem):
        return {"vote": "1oo2", "device": DEVICE, "beta": "5 %", "tags": [long_tag(f"{stem}{i}") for i in "AB"]}

    def vote(members):
        return {"vote": "1oo2", "beta": "2 %", "members": members}

    wide = {
        "id": long_tag("SIF"),
        "name": WORDS * 2,
        "description": "\n\n".join([WORDS * 6] * 3),
        "hazard": WORDS,
        "references": [long_tag("DOC") * 3],
        "target_sil": 3,
        "sensor": {"vote": "2oo16", "device": DEVICE, "beta": "5 %", "tags": [long_tag(f"GD{i}") for i in range(16)]},
        "logic": {"device": "κλειδί", "tags": [long_tag("PLC")]},
        "final_element": {"device": ["клапан", DEVICE], "tags": [long_tag("XV")]},
        "accepted": [{"code": "low-probability", "reason": WORDS * 4}],
    }
    deep = {
        "id": "nested",
        "demand_rate": "12 /y",
        "sensor": vote([vote([pair("A"), pair("B")]), vote([pair("C"), pair("D")])]),
        "logic": "none",
        "final_element": vote([pair("E"), {"device": "клапан"}]),
        "layers": [{"name": WORDS, "device": "клапан"}],
    }
    plain = [
        {
            "name": WORDS[i % 40 : i % 40 + 50],
            "target_sil": 1 + i % 3,
            "proof_test_interval": f"{3 + i % 30} mo",
            "sensor": {"vote": "2oo3", "device": DEVICE, "beta": "5 %"},
            **({"logic": {"device": "κλειδί"}} if i % 9 else {}),
            "final_element": {"vote": f"1oo{1 + i % 2}", "device": "клапан", "beta": "10 %"},
        }
        for i in range(functions - 2)
    ]
    data = {**SOUND, "proof_test_coverage": "90 %", "lambda_s": "300 FIT", "source": f"Made up. {WORDS}"}
    devices = {
        DEVICE: {**data, "lambda_du": "100 FIT", "lambda_dd": "900 FIT", "description": WORDS * 2},
        "κλειδί": {**data, "lambda_du": "10 FIT"},
        "клапан": {**data, "lambda_du": "900 FIT"},
    }
    project = document([wide, deep, *plain], devices, {"mttr": "8 h"}, {"samples": 400}, report={"paper": paper})
    project["project"] = {
        "name": WORDS,
        "client": WORDS,
        "document": long_tag("DOC"),
        "revision": "C",
        "date": "2026-01-31",
        "description": WORDS * 8,
        "revisions": [{"revision": letter, "date": "2026-01-31", "description": WORDS} for letter in "ABC"],
    }
    return tomlkit.dumps(project)
