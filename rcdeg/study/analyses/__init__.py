"""The analyses of a study, one module each.

A module has `applies(study) -> bool`; `check(run) -> dict[kind, count]`, which reads its files and refuses bad input
before any analysis starts; and `run(run)`, which adds tables, summary entries and headlines.
"""

ORDER = (
    "corrosion",
    "service_life",
    "pushover",
    "capacity",
    "reliability",
    "maintenance",
    "design",
    "ida",
    "audit",
    "risk",
)
