"""The `rcdeg` command. Each command imports what it needs only when it runs."""

from rcdeg.cli.app import main

__all__ = ["main"]
