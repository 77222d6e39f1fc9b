"""Numbers to judgement: demand mode, SIL, architecture, uncertainty and findings."""
