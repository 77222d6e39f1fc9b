"""A dossier to the document, as HTML and PDF. It calculates nothing."""
