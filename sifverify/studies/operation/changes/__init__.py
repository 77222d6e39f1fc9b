"""A deferred test or a bypass, judged over one test cycle."""
