"""Limits on input files. They lie far above real use and stop a wrong file before it fills the memory."""

MEGABYTE = 2**20

MAX_FILE_BYTES = 100 * MEGABYTE
"""One text file or workbook, on disk or inside a zip."""

MAX_UNPACKED_BYTES = 1000 * MEGABYTE
"""A zip, on disk and unpacked, with the zips inside it."""

MAX_FILES = 10_000
"""Files in one zip, folder or pattern."""

MAX_TABLE_CELLS = 10_000_000
"""Cells of one table or workbook."""

MAX_RECORD_POINTS = 2_000_000
"""Points of one ground-motion record."""
