"""Ground motions: records, their readers, spectra and artificial records."""

from rcdeg.motions.record import Record

__all__ = ["Record"]
