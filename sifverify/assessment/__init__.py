"""Numbers to judgement: demand mode, SIL, architecture, uncertainty, findings and results."""
