"""Limits on the input, each well above any real plant. docs/limits.md lists them."""

FILE_BYTES = 20_000_000
UNPACKED_BYTES = 100_000_000
RESULTS_BYTES = 1_000_000_000
FILES = 5_000
INCLUDE_DEPTH = 10
FUNCTIONS = 20_000
HAZARDS = 20_000
EQUIPMENT_SAFEGUARDS = 6  # for one cause
CHANNELS = 200  # in one function, its layers included
DEVICES_IN_SERIES = 50
NESTING = 8
TEST_DATES = 200_000  # in one function, over all its different schedules
SAMPLES = 100_000
BDD_NODES = 10_000
SUBSETS = 100  # of one common cause, where each needs an event of its own. More are lumped
COUNTED_FAILURES = 24  # that defeat a vote whose subsets are counted instead
SHEET_ROWS = 100_000
RECORD_ROWS = 500_000  # in a sheet of operating records
SHEET_COLUMNS = 500
RATE = 1.0  # failures per hour
WEAR_SHAPE = 20
TIME = 1e5 * 8760.0
MISSION = 200 * 8760.0
