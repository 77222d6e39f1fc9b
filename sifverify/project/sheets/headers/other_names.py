"""Further names for columns and subsystems: the long English ones, and German and French.

The short names stand with each key in `format/schema.py`. Accents are ignored, and ä may be written ae.
"""

import re

COLUMNS = {
    "function": "safety instrumented function, sif reference, sif identifier, sif nr, loop no, loop id, loop number, "
    "loop tag, function no, function number, safety function id, safety function no, safety loop, interlock no, "
    "sicherheitsfunktion, plt sicherheitsfunktion, plt schutzfunktion, schutzfunktion, funktion, sicherheitskreis, "
    "funktionsnummer, fonction, fonction de sécurité, fonction instrumentée de sécurité, fis, n° sif, n° fis, boucle",
    "id": "kennung, identifiant",
    "subsystem": "subsystem type, sif element, sif part, element role, teilsystem, untersystem, sous système",
    "device": "device model, device ref, device reference, equipment id, component id, item id, product, library id, "
    "gerät, geräte, geräte id, komponente, bauteil, appareil, équipement, composant, matériel, dispositif",
    "tags": "tag name, tag id, instrument tag, instrument tags, equipment tag, device tag, messstelle, meßstelle, "
    "messstellen, messstellennummer, plt stelle, kennzeichen, repère, repères, repère instrument",
    "vote": "voting logic, voting architecture, voting arrangement, voting scheme, voting configuration, koon, "
    "architektur, auswahl, auswahlschaltung, abstimmung, logique de vote",
    "quantity": "qty, no off, number off, number of devices, no of devices, number of channels, no of channels, "
    "number of elements, no of elements, anzahl, anz, menge, stück, stückzahl, quantité, qté, nombre",
    "unit": "units, uom, unit of measure, rate unit, failure rate unit, failure rate units, time unit, interval unit, "
    "ti unit, pti unit, test interval unit, einheit, unité, unités",
    "failure_mode": "mode of failure, failure category, failure class, failure type, failure classification, "
    "classification, ausfallart, fehlerart, ausfallkategorie, mode de défaillance, type de défaillance",
    "failure_rate": "failure rates, rate, lambda, ausfallrate, ausfallraten, fehlerrate, taux de défaillance",
    "pst": "pvst, partial stroke, partial stroke test",
    "name": "function title, sif title, funktionsname, nom, intitulé, libellé",
    "description": "sif description, function description, device description, equipment description, "
    "component description, beschreibung, bezeichnung, benennung, désignation",
    "hazard": "hazardous event, hazard description, gefährdung, gefahr, danger, événement redouté",
    "safe_state": "sicherer zustand, état sûr, position de repli, position de sécurité",
    "references": "referenz, referenzen, références",
    "source": "source of data, data reference, failure data source, quelle, datenquelle, source des données",
    "manufacturer": "supplier, mfr, hersteller, fabricant, constructeur, fournisseur",
    "model": "model no, model number, modell, modèle",
    "type": "type a/b, typ, gerätetyp, typ a/b, type d'appareil",
    "sc": "sil capable, systematische eignung, systematische fähigkeit, capabilité systématique, "
    "aptitude systématique, capacité systématique",
    "hft": "hardwarefehlertoleranz, fehlertoleranz, tolérance aux anomalies, tolérance aux pannes",
    "sff": "anteil sicherer ausfälle, anteil ungefährlicher ausfälle, proportion de défaillances en sécurité",
    "dc": "dcavg, dangerous diagnostic coverage, diagnostic coverage dangerous, diagnosedeckungsgrad, diagnosedeckung, "
    "diagnoseabdeckung, couverture de diagnostic, couverture du diagnostic, taux de couverture de diagnostic",
    "pfd_avg": "pfd average, pfd av, average pfd, probability of failure on demand, pfdmoy, "
    "average probability of failure on demand, average probability of dangerous failure on demand",
    "pfh": "pfhd, probability of failure per hour, probability of dangerous failure per hour, "
    "probability of a dangerous failure per hour, average frequency of dangerous failure",
    "certified_interval": "certificate interval, certificate test interval, certified test interval, "
    "certified proof test interval",
    "useful_life": "service life, gebrauchsdauer, nutzungsdauer, durée de vie utile",
    "response_time": "reaction time, reaktionszeit, ansprechzeit, temps de réponse",
    "proof_test_interval": "proof test period, test period, proof testing interval, proof interval, tproof, "
    "full test interval, full stroke test interval, functional test interval, prüfintervall, prüfabstand, prüffrist, "
    "testintervall, wiederholungsprüfung, wiederholungsprüfintervall, prüfzyklus, intervalle de test, "
    "intervalle d'essai, intervalle entre tests, période de test, périodicité, périodicité de test, "
    "périodicité des tests, intervalle de test périodique, intervalle d'essai périodique",
    "proof_test_coverage": "proof test effectiveness, proof test efficiency, test effectiveness, test efficiency, "
    "proof test coverage factor, proof test quality, pte, prüftiefe, prüfabdeckung, testabdeckung, prüfdeckungsgrad, "
    "couverture de test, couverture du test, couverture des tests, couverture d'essai, efficacité du test, "
    "efficacité des tests, efficacité de test, taux de couverture du test, taux de couverture des tests",
    "partial_test_interval": "pst period, partial stroke period, teilhubtest intervall, teilhubintervall, "
    "intervalle de test partiel",
    "partial_test_coverage": "pst effectiveness, partial stroke effectiveness, teilhubtest abdeckung, "
    "couverture du test partiel",
    "overhaul_interval": "replacement interval, überholungsintervall, austauschintervall, intervalle de révision",
    "mttr": "repair time, restoration time, time to restore, time to repair, reparaturzeit, wiederherstellungszeit, "
    "mittlere reparaturzeit, temps de réparation, temps moyen de réparation",
    "beta": "common cause beta, common cause failure, common cause failure factor, ccf factor beta, beta faktor, "
    "facteur beta, facteur de cause commune, cause commune",
    "mission_time": "einsatzdauer, missionszeit, durée de mission, temps de mission",
    "target_sil": "sil requirement, sil req, req sil, sil reqd, target safety integrity level, safety integrity level, "
    "required safety integrity level, sil level, target sil level, assigned sil, ziel sil, soll sil, sil soll, "
    "sil ziel, geforderter sil, erforderlicher sil, sil anforderung, sil cible, sil requis, sil visé, objectif sil",
    "target_rrf": "risk reduction factor, required risk reduction, required risk reduction factor, "
    "target risk reduction factor, target risk reduction, ziel rrf, soll rrf, "
    "rrf cible, rrf requis, frr cible, frr requis",
    "target_pfd": "pfd required, required pfdavg, pfdavg target, pfdavg required, max pfd, max pfdavg, ziel pfd, "
    "soll pfd, pfd soll, pfd cible, pfd requise, pfd requis",
    "target_pfh": "pfh target, pfh required, required pfh, ziel pfh, soll pfh, pfh cible",
    "demand_rate": "frequency of demand, rate of demand, expected demand rate, anforderungsrate, "
    "anforderungshäufigkeit, taux de sollicitation, fréquence de sollicitation, taux de demande",
    "mode": "operation mode, sif mode, betriebsart, anforderungsart, mode de fonctionnement, mode de sollicitation",
    "process_safety_time": "prozesssicherheitszeit, prozessfehlertoleranzzeit, temps de sécurité du procédé",
    "notes": "service, bemerkung, bemerkungen, anmerkung, anmerkungen, kommentar, hinweis, remarque, remarques, "
    "commentaire, commentaires, observations",
    "revision": "rev, rev no, indice",
    "date": "datum",
    "checked_by": "chk, chkd, checked",
    "approved_by": "app, appd, approved",
    "prepared_by": "prep, prepared",
}
SUBSYSTEMS = {
    "sensor": "sensing element, sensing elements, sensor element, initiating element, input device, input devices, "
    "sensorik, sensoren, aufnehmer, eingang, capteur, capteurs, détection, entrée",
    "logic": "logic system, logic unit, logik, steuerung, logiksystem, verarbeitung, logique, unité logique, "
    "solveur logique, automate, traitement",
    "final_element": "final control element, final control elements, output device, output devices, aktorik, aktor, "
    "aktoren, stellglied, stellglieder, ausgang, actionneur, actionneurs, élément final, éléments finaux, "
    "élément terminal, éléments terminaux, sortie",
    "layers": "schutzebene, couche de protection",
}
# Names, without spaces, of what is 1 over a key. They count only with such a unit.
INVERSES = {
    "proof_test_interval": re.compile(
        r"((no|number)of)?(proof|full|functional)?test(s|(ing)?(frequency|freq|rate))|frequencyof(proof)?test(s|ing)"
        r"|(prue?f|test)(hae?ufigkeit|frequenz|ungen)|frequence(des?|d)(tests?|essais?)|essais"
    ),
    "partial_test_interval": re.compile(r"(pv?st|partial(stroke)?(test)?)(s|frequency|freq)"),
    "demand_rate": re.compile(
        r"demand(interval|period)|((mean)?time|interval)betweendemands|anforderungs(intervall|abstand)"
        r"|intervalleentresollicitations"
    ),
}

# A failure rate is named by its class, in any order, among words that say nothing more.
_IDLE = re.compile(
    r"fail(s|ures?)?|rates?|of|total|all|lambda|faults?|(ausfall|fehler)(e|n|raten?)?|ausfaelle|der|gesamt"
    r"|taux|des?|defaillances?|pannes?|totale?"
)
_CLASSES = {
    "d": re.compile(r"dang(erous)?|gefae?hrlich\w*|gefahrbringend\w*|dangereu\w+"),
    "s": re.compile(r"safe|sicher(e[rn]?)?|ungefae?hrlich\w*|sure?s?"),
}
_FOUND = {
    "u": re.compile(r"(un|non|not|nicht)(det(ect\w*)?|revealed|erkannt\w*|entdeckt\w*|erkennbar\w*)"),
    "d": re.compile(r"det(ect\w*)?|revealed|erkannt\w*|entdeckt\w*|erkennbar\w*"),
}


def rate_named(name: str) -> str | None:
    """The key of a name such as "fail dangerous undetected", in lower case and without accents."""
    words = re.split(r"[\s_\-.,:]+", re.sub(r"\b(un|non|not|nicht)[ -]", r"\1", name))
    words = [word for word in words if word and not _IDLE.fullmatch(word)]
    kinds = [letter for word in words for letter, form in _CLASSES.items() if form.fullmatch(word)]
    found = [letter for word in words for letter, form in _FOUND.items() if form.fullmatch(word)]
    if len(words) == 1 and words[0] in ("du", "dd", "su", "sd"):
        return f"lambda_{words[0]}"
    symbol = "".join(kinds + found)
    if len(kinds) != 1 or len(found) > 1 or len(words) != len(symbol) + words.count(symbol):
        return None
    return f"lambda_{symbol}"
