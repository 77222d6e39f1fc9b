"""SAP's system status, which lists every code that an order or notification has at present."""

from collections.abc import Callable

# From the code that decides first to the one that decides last: an order keeps REL once it is confirmed.
_CODES = {
    "called off": "NCMP DLFL DLT NABG LÖVM LÖKZ",
    "open": "PCNF TRÜC",
    "done": "CNF TECO CLSD NOCO RÜCK TABG ABGS MMAB",
    "not done": "CRTD REL OSNO NOPR NOPO EROF FREI MOFN MIAR",
    # Printing, materials, costs and tasks say nothing of whether the work was done.
    "": "PRT PPRT NOPT NMAT MACM MANC MSPT GMPS PRC ESTC CSER SETC BUDG NTUP ORAS ATCO OSTS "
    "DRUC KKMP MABS NMVP FMAT WABE VOKL ABRV NTER MAUF",
}
_STAGES = {code: stage for stage, codes in _CODES.items() for code in codes.split()}
_ORDER = ("failed", "called off", "open", "passed", "done", "not done")


def outcome_of_codes(text: str, own: Callable[[str], str | None]) -> str | None:
    """None unless every code is known. `own` gives the outcome that [operation.words] states for one."""
    stages = set()
    for code in text.upper().split():
        stated = own(code)
        stages.add(_STAGES.get(code) if stated is None else "called off" if stated == "not done" else stated)
    if None in stages or not any(code in _STAGES for code in text.upper().split()):
        return None
    stage = next((stage for stage in _ORDER if stage in stages), None)
    return "not done" if stage == "called off" else stage
