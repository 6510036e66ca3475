"""The names of a study's inputs, for readers who have not seen its file."""

import re

_TABLES = {
    "steel": "reinforcing steel",
    "ida": "seismic analysis",
    "loss": "seismic loss",
    "observations": "observation",
    "bars": "bar group",
    "piers": "pier",
    "zones": "zone",
    "records": "record",
    "rows": "row",
    "variables": "variable",
    "options": "option",
    "artificial": "artificial records",
    "laws": "degradation models",
}
_KEYS = {
    "ages": "ages analysed",
    "today": "age today",
    "fc": "compressive strength",
    "fy": "yield strength",
    "fu": "tensile strength",
    "fu_ratio": "tensile to yield strength ratio",
    "modulus": "elastic modulus",
    "poisson": "Poisson's ratio",
    "cover": "clear cover",
    "wall": "wall thickness",
    "count": "number",
    "kind": "type",
    "damping": "damping ratio",
    "mass": "seismic mass",
    "mass_above_columns": "height of the mass above the columns",
    "hinge": "plastic hinge model",
    "hinge_length": "plastic hinge length",
    "capacity_factor": "factor on the displacement capacity",
    "dead": "dead load",
    "live_hogging": "live load hogging moment",
    "anchorage": "anchorage length of bars that stop",
    "impact": "dynamic load allowance",
    "live_ratio": "ratio of largest to nominal live load",
    "live_period": "live load reference period",
    "faces": "exposed faces",
    "diffusion": "diffusion coefficient",
    "surface": "surface content",
    "critical": "critical content",
    "initial": "initial content",
    "ageing": "ageing exponent",
    "convection": "convection zone depth",
    "water_cement": "water-cement ratio",
    "cell": "grid cell size",
    "initiation": "age at initiation",
    "penetration": "penetration rate",
    "current": "current density",
    "decay": "current decays with time",
    "law": "user-defined model",
    "sd": "standard deviation",
    "dt": "time step",
    "intensity": "intensity measure",
    "levels": "intensity levels",
    "rates": "annual rates of exceedance",
    "extension": "extrapolation",
    "drifts": "drift limits",
    "max_intensity": "largest intensity",
    "fill_all": "every intensity step run",
    "strips": "fibre strips",
    "soil": "ground type",
    "audit": "curves repeated in OpenSees",
    "target": "target reliability index",
    "restores": "share of the damage restored",
    "stops": "stops corrosion",
    "lasts": "duration of protection",
    "life": "design life",
    "built": "year built",
    "hook": "hook angle, degrees",
    "slows": "reduction of the corrosion rate",
    "footing_rotational_stiffness": "footing stiffness, moment per radian",
    "phi_flexure": "resistance factor in flexure",
    "phi_compression": "resistance factor in compression",
    "phi_shear": "resistance factor in shear",
    "dead_factor": "dead load factor",
    "wearing_factor": "wearing surface load factor",
    "live_factor": "live load factor",
    "dead_relief_factor": "minimum dead load factor",
    "wearing_relief_factor": "minimum wearing surface load factor",
    "shear_distribution": "distribution factor in shear",
    "aggregate": "aggregate size",
    "gamma_c": "partial factor for concrete",
    "gamma_s": "partial factor for steel",
    "alpha_cc": "long-term strength factor",
    "cot_theta": "cotangent of the strut angle",
    "steel.surface": "bar surface",
    "zones.rate": "rate model",
    "zones.ages": "ages of measurement",
    "zones.loss": "measured steel loss",
    "ida.limits": "basis of the damage states",
    "ida.tolerable_frequency": "tolerable frequency of collapse",
    "ida.refine": "refinement of the ages",
    "max_scale": "largest scale factor",
    "ida.collapse": "definition of collapse",
    "ida.max_runs": "most time histories a curve",
    "ida.scales": "scale factors of the cloud",
    "selection.target": "target spectrum",
    "selection.pga": "peak ground acceleration",
    "selection.sds": "short-period acceleration SDS",
    "selection.sd1": "one-second acceleration SD1",
    "selection.tl": "long-period transition TL",
    "ida.pairing": "pairing of samples and records",
    "corrosion.rate": "rate model",
    "corrosion.coefficient": "rate coefficient",
    "corrosion.ages": "ages of measurement",
    "corrosion.loss": "measured steel loss",
    "maintenance.limits": "limits on the loss of capacity",
    "observations.mistake": "probability of a mistake",
    "pier.top": "restraint at the top",
    "rating.adtt": "trucks a day in one direction",
    "rating.distribution": "live load distribution factor",
    "sampling.seed": "random seed",
}
#: Keys whose names need no table before them.
_PLAIN = ("section.cover", "loads.dead", "loads.live_")


def table_name(key: str) -> str:
    """The table that holds a dotted key: "section, bar group 1" for "section.bars.0.count". Items count from 1."""
    words: list[str] = []
    for part in _split(key)[0]:
        if part.isdecimal():
            words[-1] += f" {int(part) + 1}"
        else:
            words.append(_TABLES.get(part, part.replace("_", " ")))
    return ", ".join(words)


def key_name(key: str) -> str:
    """A dotted key's name within its table: "yield strength" for "steel.fy"."""
    tables, name, item = _split(key)
    owner = next((part for part in reversed(tables) if not part.isdecimal()), "")
    return _KEYS.get(f"{owner}.{name}", _KEYS.get(name, name.replace("_", " "))) + item


def input_name(key: str) -> str:
    """A dotted key's whole name, as a sentence would give it: "steel yield strength" for "steel.fy"."""
    table = table_name(key).replace("reinforcing ", "").removeprefix("section, ").removeprefix("bridge, ")
    if not table:
        return _KEYS.get(key, key)
    if key.startswith(_PLAIN):
        return key_name(key)
    return f"{table}{':' if any(map(str.isdigit, table)) or ',' in table else ''} {key_name(key)}"


def limit_state_name(name: str) -> str:
    """A girder's limit state in words: "shear in zone 1" for "shear_1"."""
    return re.sub(r"^shear_(\d+)$", r"shear in zone \1", name).replace("_", " ")


def _split(key: str) -> tuple[list[str], str, str]:
    *tables, name = key.split(".")
    if name.isdecimal() and tables:
        return tables[:-1], tables[-1], f" {int(name) + 1}"
    return tables, name, ""
