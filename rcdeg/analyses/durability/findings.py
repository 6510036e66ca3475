"""What the durability analyses say, and the models that they rest on."""

from dataclasses import replace

import numpy as np

from rcdeg.analyses.account import Account
from rcdeg.analyses.context import Run
from rcdeg.analyses.durability import tables
from rcdeg.analyses.durability.corrosion import CLEARLY_WORSE, Corroded, Face, watched
from rcdeg.analyses.durability.service_life import ServiceLives
from rcdeg.analyses.durability.statistics import NEVER, interval_name, percentiles
from rcdeg.checks import Array
from rcdeg.errors import caution
from rcdeg.phrases import Words, differ, joined, say
from rcdeg.study.exposure import dimensions
from rcdeg.study.members import part_studies
from rcdeg.study.scatter import has_random_loss
from rcdeg.study.schema.base import needed
from rcdeg.study.zones import zones_of

_BINS = 60
_GONE = 0.99
_STARTS = "The first bar starts to corrode", "Corrosion of the bars never starts"
_CRACKS = "Counted from then, the cover cracks", "The cover never cracks"
_INGRESS = {
    "fick": ("Chloride ingress by Fick's law", "Sobhani and Ramezanianpour (2007), Eq. 4"),
    "fib": ("Chloride ingress with ageing", "fib Bulletin 34 (2006)"),
    "life-365": ("Chloride ingress with ageing", "Life-365 (Bentz and Thomas)"),
    "deicing": ("Yearly de-icing doses", "Frangopol, Lin and Estes (1997), Eq. 4"),
}
_RATES = {
    "concentration": ("Steel loss in proportion to chloride", "Titi and Biondini, Eq. 3"),
    "penetration": ("Uniform loss of radius", "Frangopol, Lin and Estes (1997), Eq. 5 and 6"),
    "current": ("Steel loss from the corrosion current", "Faraday's law"),
    "measured": ("Steel loss", "the study's measured table"),
}
_CRACKING = {
    "liu-weyers": "Liu and Weyers (1998), as cited by Sobhani and Ramezanianpour (2007), Eq. 14 to 19",
    "alonso": "Alonso and others (1998)",
}


def of_corrosion(run: Run, result: Corroded) -> Account:
    account = Account("corrosion", tables.of_corrosion(result, run.study.bridge is not None))
    if raster := result.raster:
        layout = result.layouts[raster.part]
        starts = result.losses[raster.part].initiation[0]
        account.summary["chloride_field"] = {
            "age_years": raster.age,
            "dimensions": raster.exposure.dimensions,
            "critical": raster.exposure.critical,
            "pier": raster.part + 1 if run.study.bridge else None,
            "outlines": [np.round(ring, 1).tolist() for ring in layout.domain(raster.exposure.faces).rings()],
            "bars": np.column_stack([layout.y[0], layout.z[0], layout.diameter[0], starts <= raster.age]).tolist(),
        }
    if run.study.rating and has_random_loss(run.study):
        # The rating takes the loss at the mean inputs, which can be none in a zone where most samples corrode.
        at_means, sampled = watched(run)
        account.summary["loss_beyond_means"] = {
            "bars": (_to_allow_for(run, sampled.bars) - at_means.bars[0]).max(axis=-1),
            "stirrups": (_to_allow_for(run, sampled.stirrups) - at_means.stirrups[0]).max(axis=-1),
        }
    _cite_models(run, account)
    _tell_losses(run, result, account)
    return account


def _to_allow_for(run: Run, losses: np.ndarray) -> np.ndarray:
    """By age, the samples' mean loss or, after a survey, that of the same rank as the worst place that was read."""
    rank = run.observed.worst_place if run.observed else None
    mean = losses.mean(axis=0)
    return mean if rank is None else np.maximum(mean, np.quantile(losses, rank, axis=0))


def _cite_models(run: Run, account: Account) -> None:
    for part in (zone.study for each in part_studies(run.mean) for zone in zones_of(each)):
        if part.chloride:
            account.cite(*_INGRESS[part.chloride.model])
            if dimensions(part) == 2:
                account.cite("2D diffusion over the section", "Titi and Biondini, Eq. 1")
            if part.chloride.water_cement is not None:
                paper = "Frangopol, Lin and Estes (1997), Eq. 2 and 3"
                source = "Life-365 (Bentz and Thomas)" if part.chloride.mix_by_life365 else paper
                account.cite("Diffusion coefficient from the mix", source)
        if part.carbonation:
            account.cite("Carbonation", "the square-root law")
        if table := part.corrosion:
            account.cite(*(("Steel loss", f"the user's {table.law_name}") if table.law else _RATES[str(table.rate)]))
            if table.law is None and (table.decay or table.water_cement is not None):
                account.cite("Corrosion current", "Vu and Stewart (2000), with the cover in mm")
            if table.pitting:
                account.cite("Area lost at a pit", "Val and Melchers (1997)")


def _tell_losses(run: Run, result: Corroded, account: Account) -> None:
    given = [table for face in result.faces if (table := face.zone.study.corrosion)]
    totals = result.sampled
    measured = any(table.measured for table in given)
    if not (run.study.service_life or measured):
        text = _when(totals.start, *_STARTS)
        stirrups = percentiles(totals.stirrups_start)[1]
        if stirrups < min(percentiles(totals.start)[1], NEVER):
            text += say(". The stirrups start to corrode after {stirrups:.3g|years}", stirrups=stirrups)
        account.headline(text + ".")
    if not given or not (result.ages[-1] or totals.mass.any()):
        return
    worst = result.faces[0]
    named = worst.zone.number is not None or worst.loss[-1] > CLEARLY_WORSE * result.at_means.mass[0, -1]
    for age in dict.fromkeys(age for age in (run.study.today, result.ages[-1]) if age is not None):
        step = result.ages.index(age)
        loss = (totals.face if named else totals.mass)[:, step]
        low, _, high = percentiles(loss)
        year = f" ({run.study.built + age:.0f})" if run.study.built else ""
        when = "Today, at {age:g|years}{year}," if age == run.study.today else "At {age:g|years}{year}"
        text = say(when, age=age, year=year)
        text += " the bars " + (_place(run, worst) + " " if named else "")
        text += say("have lost {loss:.1f|%} of their steel", loss=loss.mean())
        if differ(low, high, ".1f", "%"):
            name = interval_name(len(loss))
            text += say(" (mean; {name} {low:.1f|~%} to {high:.1f|%})", name=name, low=low, high=high)
        if any(table.pitting for table in given):
            at_pits = ", and the worst bar {at_pits:.1f|%} of its" if named else ", or {at_pits:.1f|%} of their"
            text += say(
                at_pits + " area at the pits", at_pits=(totals.worst if named else totals.least)[:, step].mean()
            )
        if stirrups := totals.stirrups[:, step].mean():
            text += say("; the stirrups have lost {stirrups:.1f|%}", stirrups=stirrups)
            if all(table.pitting for table in given):
                text += " at their pits"
            if measured and not any(table.stirrups_measured for table in given):
                text += ", if attacked to the same depth as the bars"
        account.answer(text + ".")
    _tell_which_bars(run, result, account)
    if (gone := np.flatnonzero(totals.stirrups.mean(axis=0) > _GONE)).size:
        text = (
            "By {age:g|years} the stirrups have corroded away. Nothing then confines the core or holds the bars, and "
            "the concrete alone resists shear, so the results from that age are an extrapolation and may be unsafe."
        )
        caution(say(text, age=result.ages[gone[0]]))


def _tell_which_bars(run: Run, result: Corroded, account: Account) -> None:
    """Of each zone that leaves some bars sound, in the mean-valued member."""
    clauses = []
    for face in sorted(result.faces, key=lambda face: (face.part, face.index)):
        if 0 < face.corroded.sum() < face.present.sum():
            count = f"{face.corroded.sum()} of the {face.present.sum()} bars"
            place = _place(run, replace(face, faces=()))
            clauses.append(joined(" ", [count, place] if str(place) else [count]) + f" ({_numbers(face.corroded)})")
    if clauses:
        text = say("At mean values, by {age:g|years} corrosion has reached ", age=result.ages[-1])
        account.headline(text + joined("; ", clauses) + ". corrosion_bars.csv gives each bar's place and loss.")


def _numbers(chosen: np.ndarray) -> str:
    """Such as "numbers 1 to 4, 7", counted from 1."""
    numbers = np.flatnonzero(chosen) + 1
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    words = ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
    return f"number {words}" if len(numbers) == 1 else f"numbers {words}"


def _place(run: Run, face: Face) -> Words:
    """Such as "on the front face of pier 2 from 0 to 2 m"."""
    zone = face.zone
    faces = face.faces
    words: list[Words] = [f"on the {' and '.join(faces)}{' face' * (faces != ('sides',))}{'s' * (len(faces) > 1)}"]
    words = words * bool(faces) + [f"of pier {face.part + 1}"] * bool(run.study.bridge)
    if zone.number is not None:
        end = min([zone.end, *zone.study.lengths])
        words.append(say("from {start:.4g|~m} to {end:.4g|m}", start=zone.start / 1000, end=end / 1000))
    elif len(zones_of(part_studies(run.study)[face.part])) > 1:
        words.append("outside the zones")
    return joined(" ", words)


def of_service_life(run: Run, lives: ServiceLives) -> Account:
    account = Account("service_life", tables.of_service_life(lives))
    account.summary["service_life"] = {"histograms": {name: _histogram(x) for name, (x, _) in lives.fits.items()}}
    account.answer(_when(lives.timed("initiation_years"), *_STARTS) + ".")
    text = say(
        "By {age:g|years} the probability that corrosion has started is {started:.1f|%}",
        age=lives.horizon,
        started=lives.chance("initiation_years", lives.ages[-1]),
    )
    if lives.widths is not None:
        account.cite("Time to cover cracking", _CRACKING[needed(run.study.service_life, "service_life").cracking])
        account.cite("Crack width", "Vidal, Castel and François (2004)")
        tables_of_loss = (zone.study.corrosion for part in part_studies(run.mean) for zone in zones_of(part))
        if any(table and table.pitting for table in tables_of_loss):
            caution("Crack widths follow each bar's average loss. Over a pit the crack may be several times wider.")
        account.headline(_when(lives.timed("cracking_years"), *_CRACKS) + ".")
        cracked = lives.chance("cracking_age_years", lives.ages[-1])
        text += say(", and that the cover has cracked {cracked:.1f|%}", cracked=cracked)
    if run.n > 1:
        account.headline(text + ".")
    return account


def _histogram(values: Array) -> dict[str, Array]:
    """What the fits are drawn over."""
    last = min(np.quantile(values, 0.995), 8 * np.median(values))
    counts, edges = np.histogram(values, min(_BINS, int(np.sqrt(len(values))) + 1), (0, last))
    return {"edges": edges, "density": counts / len(values) / np.diff(edges)}


def _when(values: Array, happens: str, never_happens: str) -> Words:
    """When an event `happens`, such as "... after 12.3 years (median of 20 samples; range 4.5 to 31.2)"."""
    low, median, high = percentiles(values)
    count = len(values)
    never = int(np.sum(values > NEVER))
    if never == count:
        return never_happens + f" in any of the {count:,} samples" * (count > 1)
    if never >= count / 2:
        text = " in only {some:,} of {count:,} samples, at the earliest after {first:rounded|years}"
        return happens + say(text, some=count - never, count=count, first=values.min())
    text = " after {median:rounded|years}"
    if high > NEVER:
        text += " (median of {count:,} samples; in {never:,} of them it never does)"
    elif differ(low, high, "rounded"):
        text += " (median of {count:,} samples; {name} {low:rounded|~years} to {high:rounded|~years}"
        text += "; in {never:,} of them it never does)" if never else ")"
    return happens + say(text, median=median, count=count, never=never, name=interval_name(count), low=low, high=high)
