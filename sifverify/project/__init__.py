"""Files to model: decoding, quantities, schema, includes, line numbers and spreadsheets."""
