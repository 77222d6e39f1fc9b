"""What people call the columns and the subsystems. Names are compared without case, spaces or signs."""

import re

from sifverify.project.format import schema
from sifverify.units.numbers import tidy

RATES = {"lambda_du", "lambda_dd", "lambda_d", "lambda_s", "lambda_sd", "lambda_su", "pfh"}
_OTHER_RATES = {"demand_rate", "target_pfh", "tolerable_hazard_rate"}
_TIMES = ("_interval", "_time", "_duration", "mttr", "mrt", "first_proof_test", "useful_life", "target_mttfs")
_FRACTIONS: tuple[str, ...] = (
    "_coverage",
    "beta",
    "beta_d",
    "beta_spread",
    "dc",
    "sff",
    "confidence",
    "pfd_avg",
    "target_pfd",
    "p_tif",
)
_FRACTIONS += ("switch_over",)
_NUMBERS = {"sc", "hft", "target_sil", "target_rrf", "ccf_factor", "error_factor", "failures", "spurious_vote"}
_NUMBERS |= {"samples", "seed", "continuous_threshold"}
NAME_LISTS, TEXT_LISTS = {"device", "tags"}, {"references", "assumptions"}

# The keys of an uncertain value beside `value`. Each may have a column, such as "lambda_du error_factor".
PARTS = ("error_factor", "low", "high", "failures", "operating_time")

# Beside these, every key of a project file is the name of its own column.
_SYNONYMS = {
    "id": "identifier",
    "function": "sif, sif id, sif no, sif number, sif tag, sif ref, function id, safety function, loop",
    "subsystem": "group, part, role, element, position",
    "device": "devices, device id, equipment, component, instrument, item",
    "device_name": "",
    "name": "sif name, function name, title",
    "group_name": "layer name",
    "shared_group": "",
    "member": "",
    "common_cause_device": "",
    "setting": "",
    "value": "",
    "notes": "note, comment, comments, remark, remarks",
    "error_factor": "ef",
    "tags": "tag, tag no, tag nos, tag number, tag numbers",
    "vote": "arch, architecture, voting, moon, config, configuration",
    "lambda_du": "du, ldu, du rate, dangerous undetected",
    "lambda_dd": "dd, ldd, dd rate, dangerous detected",
    "lambda_d": "ld, dangerous",
    "lambda_s": "s, ls, safe, lambda safe",
    "lambda_sd": "sd, lsd, safe detected",
    "lambda_su": "su, lsu, safe undetected",
    "dc": "dcd, diagnostic coverage",
    "sff": "safe failure fraction",
    "pfd_avg": "pfd",
    "proof_test_coverage": "ptc, cpt, test coverage, pt coverage",
    "proof_test_interval": "ti, t1, pti, tau, τ, test interval, proof test, pt interval",
    "partial_test_coverage": "pstc, pst coverage, pvst coverage, partial stroke coverage, partial stroke test coverage",
    "partial_test_interval": "pst interval, pvst interval, partial stroke interval, partial stroke test interval",
    "overhaul_interval": "overhaul",
    "diagnostic_interval": "diagnostic test interval, self test interval",
    "mission_time": "mission",
    "mttr": "mean time to restore, mean time to restoration, mean time to repair",
    "mrt": "mean repair time",
    "beta": "beta factor, ccf, ccf beta, common cause, common cause factor",
    "beta_d": "beta dd",
    "type": "device type, element type",
    "sc": "systematic capability, sil capability",
    "hft": "hardware fault tolerance",
    "useful_life": "useful lifetime",
    "manufacturer": "vendor, maker, make",
    "source": "data source",
    "references": "reference",
    "target_sil": "sil, sil target, required sil, sil required, target",
    "target_rrf": "rrf, rrf target, required rrf, rrf required",
    "target_pfd": "pfd target, required pfd, target pfdavg",
    "demand_rate": "demand, demands, demand frequency",
    "use": "uses",
}
_SUBSYSTEMS = {
    "sensor": "sensors, initiator, initiators, input, inputs, se",
    "logic": "logic solver, logic solvers, solver, ls",
    "final_element": "final elements, final, fe, actuator, actuators, output, outputs",
    "layers": "layer, ipl, protection layer",
}
_TABLES = (schema.DeviceTable, schema.GroupTable, schema.FunctionTable, schema.AcceptedTable, schema.RevisionTable)
_NOT_COLUMNS = {"members", "accepted", "common_cause", *_SUBSYSTEMS}


def spelt(text: str) -> str:
    """Tidied, with Greek letters as words. Saved as Windows-1252, a β turns into ß."""
    return re.sub("[βß]", "beta ", re.sub("λ|lamda", "lambda ", tidy(text)))


def squashed(text: str) -> str:
    return re.sub(r"[\s_\-.,:#()\[\]]", "", text)


def _by_name(synonyms: dict[str, str]) -> dict[str, str]:
    return {squashed(name): key for key, names in synonyms.items() for name in (key, *names.split(", ")) if name}


KEYS = _by_name({key: "" for table in _TABLES for key in table.model_fields if key not in _NOT_COLUMNS} | _SYNONYMS)
SUBSYSTEM_NAMES = _by_name(_SUBSYSTEMS)
PART_NAMES = {squashed(part): part for part in PARTS} | {"ef": "error_factor"}


def dimension(key: str) -> str | None:
    """What a key measures. None for text."""
    if key in RATES or key in _OTHER_RATES:
        return "rate"
    if key.endswith(_TIMES):
        return "time"
    return "fraction" if key.endswith(_FRACTIONS) else "number" if key in _NUMBERS else None
