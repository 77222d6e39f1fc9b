"""The JSON Schemas of project files and results."""

import json

SCHEMA_FILE = "project.schema.json"  # what a new project's first line points editors to


def schema_text(kind: str) -> str:
    if kind == "project":
        from sifverify.project.format.schema import ProjectFile

        schema = ProjectFile.model_json_schema()
    else:
        from sifverify.results.records import ResultsFile
        from sifverify.results.writing import adapter

        schema = adapter(ResultsFile).json_schema(mode="serialization")
    return json.dumps({"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}, indent=2) + "\n"
