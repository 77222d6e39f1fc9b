"""A small plant with three years of made-up records, for the tests of what is printed and written about it."""

import tomlkit
from helpers import IDEAL, SOUND, document, saved, whole

HEADER = "date,tag,sif,event,class,duration,remark\n"
TESTED = "".join(f"{year}-12-01,{tag},,proof test,,,\n" for year in (2021, 2022, 2023) for tag in ("PT-1", "PT-2"))
OPERATION = {"start": "2021-01-01", "as_of": "2024-01-01", "records": ["records.csv"]}


def plant(folder, records=TESTED, tags=("PT-1", "PT-2"), operation=OPERATION, **sif):
    """Each function is one sensor of 1e-6 /h with a perfect yearly test, so its PFDavg is about λτ/2 = 4.4e-3."""
    sifs = [whole({"device": "d", "tags": tag}, **{"target_sil": 2, **sif}) for tag in tags]
    devices = {"d": {**SOUND, "lambda_du": "1000 FIT", "lambda_s": "9000 FIT"}, **IDEAL}
    data = document(sifs, devices, **({"operation": operation} if operation else {}))
    saved(folder, HEADER + records, "records.csv")
    saved(folder, tomlkit.dumps(data))
    return folder
