"""The factors C(MooN) that scale β to a vote, and the subsets of channels that they stand for."""

from math import comb

# C by (M, N). C(MooN)·β·λ is the rate at which a common cause fails N − M + 1 or more of N channels.
# fmt: off
C_FACTORS: dict[str, dict[tuple[int, int], float]] = {
    # IEC 61508-6:2010, table D.5, as The 61508 Association's Working Group 15 quotes it.
    "iec61508": {
        (1, 2): 1.0,
        (1, 3): 0.5, (2, 3): 1.5,
        (1, 4): 0.3, (2, 4): 0.6, (3, 4): 1.75,
        (1, 5): 0.2, (2, 5): 0.4, (3, 5): 0.8, (4, 5): 2.0,
    },
    # The later PDS factors, from table 4.1 in section 4.8 of *Calculation of system reliability metrics*:
    # course notes, without author or date, on Marvin Rausand's *Reliability of Safety-Critical Systems*.
    "pds2013": {
        (1, 2): 1.0,
        (1, 3): 0.5, (2, 3): 2.0,
        (1, 4): 0.3, (2, 4): 1.1, (3, 4): 2.8,
        (1, 5): 0.2, (2, 5): 0.8, (3, 5): 1.6, (4, 5): 3.6,
        (1, 6): 0.15, (2, 6): 0.6, (3, 6): 1.2, (4, 6): 1.9, (5, 6): 4.5,
    },
    # The earlier PDS factors, from table A1 of Hokstad, Håbrekke, Lundteigen and Onshus,
    # *Use of the PDS Method for Railway Applications*, SINTEF A11612, 2009.
    "pds2006": {
        (1, 2): 1.0,
        (1, 3): 0.3, (2, 3): 2.4,
        (1, 4): 0.15, (2, 4): 0.75, (3, 4): 4.0,
        (1, 5): 0.08, (2, 5): 0.45, (3, 5): 1.2, (4, 5): 6.0,
    },
}
# fmt: on


def ccf_factor(model: str, m: int, n: int) -> float | None:
    """C for a redundant vote, or None where the model's table ends before it."""
    return 1.0 if model == "beta" else C_FACTORS[model].get((m, n))


def least_factor(m: int, n: int) -> float:
    """The lowest C that any table has for the vote; or for any vote, where the tables end before it."""
    known = [table[m, n] for table in C_FACTORS.values() if (m, n) in table]
    return min(1.0, *(known or (factor for table in C_FACTORS.values() for factor in table.values())))


def subset_factor(model: str, n: int, size: int) -> float:
    """The factor on β·λ for one particular subset of `size` ≥ 2 out of N channels, under a table.

    C((N − k + 1)ooN) counts the causes that fail k or more channels, and C((N − k)ooN) those that fail more than k.
    Their difference is spread evenly over the subsets of k.
    """
    table = C_FACTORS[model]
    this_many_or_more = table[n - size + 1, n]
    more = table[n - size, n] if size < n else 0.0
    return (this_many_or_more - more) / comb(n, size)
