"""Compares the models with laboratory tests, and writes docs/validation.md: `python -m benchmarks.validation DATA`."""
