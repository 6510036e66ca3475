"""Text files and tables, read as people save them."""

from rcdeg.files.table import Table, read_table
from rcdeg.files.text import read_text

__all__ = ["Table", "read_table", "read_text"]
