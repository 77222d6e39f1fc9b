"""The three laws of docs/common-cause.md, and the reference calculation, held on seeded projects.

`SIFVERIFY_SEEDS=0:5000 pytest tests/laws` tries more seeds. A failing test prints its projects as TOML.
"""
