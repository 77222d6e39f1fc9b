"""The English, German and French words in times and rates, in lower case."""

import re

from sifverify.units.display import FIT, MONTH, YEAR


def _sizes(spellings: dict[float, str]) -> dict[str, float]:
    return {word: size for size, words in spellings.items() for word in words.split()}


# Where these are spoken, a point may mark thousands, and a billion is 1e12.
CONTINENTAL = _sizes(
    {
        1 / 3.6e6: "millisekunde millisekunden milliseconde millisecondes",
        1 / 3600: "sek sekunde sekunden seconde secondes",
        1 / 60: "minuten mn",
        1.0: "std stunde stunden betriebsstunde betriebsstunden heure heures",
        24.0: "tag tage tagen jour jours",
        168.0: "woche wochen semaine semaines",
        MONTH: "monat monate monaten mois",
        YEAR: "jahr jahre jahren an ans année années annee annees",
    }
)
HOURS = CONTINENTAL | _sizes(
    {
        1 / 3.6e9: "μs us μsec usec microsecond microseconds",
        1 / 3.6e6: "ms msec millisecond milliseconds",
        1 / 3600: "s sec secs second seconds",
        1 / 60: "min mins minute minutes",
        1.0: "h hr hrs hour hours",
        24.0: "d day days",
        168.0: "w wk wks week weeks",
        MONTH: "mo mos mon mth mths month months",
        YEAR: "y yr yrs year years a annum",
    }
)
AMBIGUOUS_UNITS = {"m": 'months or minutes; write "mo" or "min"', "j": 'Jahr or jour; write "y" or "d"'}
# After a number, as in "6-monthly".
PERIODS = _sizes(
    {
        1.0: "hourly stündlich",
        24.0: "daily täglich tägig",
        168.0: "weekly wöchentlich wöchig",
        MONTH: "monthly monatlich monatig",
        YEAR: "yearly jährlich jaehrlich jährig",
    }
)
# On their own, without hyphens or spaces.
NAMED_TIMES = _sizes(
    {
        1.0: "hourly stündlich",
        24.0: "daily täglich quotidien quotidienne journalier journalière",
        168.0: "weekly wöchentlich hebdomadaire",
        336.0: "fortnightly",
        MONTH: "monthly monatlich mensuel mensuelle",
        3 * MONTH: "quarterly vierteljährlich quartalsweise trimestriel trimestrielle",
        6 * MONTH: "halfyearly semiannual semiannually sixmonthly halbjährlich halbjaehrlich semestriel semestrielle",
        YEAR: "yearly annual annually jährlich jaehrlich annuel annuelle",
        2 * YEAR: "biennial biennially twoyearly zweijährlich biennal biennale",
    }
)
TWICE_OR_EVERY_OTHER = re.compile("bi(annual(ly)?|yearly|monthly|weekly|s?annuel(le)?|mensuel(le)?)")
NAMED_RATES = {"fit": FIT, "fits": FIT, "pa": 1 / YEAR, "p.a": 1 / YEAR, "fpmh": 1e-6}
MULTIPLES = _sizes({1e6: "million millions millionen mio mio.", 1e9: "billion milliard milliards milliarde milliarden"})
EVERY = "every|each|alle|jede[nrs]?|tous les|toutes les|chaque"
PER = f"per|in|pro|je|par|{EVERY}"
ONCE = r"once(?: a| per| every)|einmal (?:pro|im|je)|une fois par"
COUNTED = (
    r"failures?|demande?s?|times?|events?|f(?= ?/)|ausfälle|ausfaelle|ausfall|anforderung(?:en)?|-?mal"
    r"|d[ée]faillances?|pannes?|sollicitations?|fois"
)
OUT_OF = "oo|out[ -]?of|of|v|aus|von|sur|parmi"
