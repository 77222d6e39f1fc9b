"""Quantities in their plainest spellings, as hours, rates per hour and fractions."""

NEVER = float("inf")
HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1, "d": 24, "w": 168, "mo": 730, "y": 8760}


def hours(written):
    """From "8 h", "3 mo", "y" or "never". What is not stated stays None."""
    if written == "never":
        return NEVER
    if not written:
        return written
    *number, unit = written.split()
    return float(*number or [1]) * HOURS[unit]


def per_hour(written):
    """From "500 FIT", "0.1 /y" or "1 per 10 y"."""
    if not written:
        return 0.0
    if written.endswith("FIT"):
        return float(written.removesuffix("FIT")) * 1e-9
    number, time = written.replace("per", "/").split("/")
    return float(number) / hours(time)


def fraction(written):
    """From 0.05 or "5 %". What is not stated stays None."""
    return float(written.removesuffix("%")) / 100 if isinstance(written, str) else written


def vote(written):
    """M and N of "2oo3" or "1oo2D"."""
    m, n = written.removesuffix("D").split("oo")
    return int(m), int(n)
