"""How closely the mean spectrum of ten artificial records follows Eurocode 8, for every ground and spectrum type."""

import numpy as np

from rcdeg.motions import artificial_records, ec8_spectrum, response_spectrum

SEEDS = range(3)
PERIODS = np.geomspace(0.1, 4, 200)


def main() -> None:
    print("type  ground  mean of ten / target  one record / target")
    for kind in (1, 2):
        for soil in "ABCDE":
            sets = [artificial_records(10, np.random.default_rng(seed), soil, 0.3, kind) for seed in SEEDS]
            spectra = np.array([[response_spectrum(record, PERIODS) for record in records] for records in sets])
            ratios = spectra / ec8_spectrum(PERIODS, 0.3, soil, kind)
            means = ratios.mean(axis=1)
            spans = [f"{values.min():.3f} to {values.max():.3f}" for values in (means, ratios)]
            print(f"{kind:<6}{soil:<8}{spans[0]:<22}{spans[1]}")


if __name__ == "__main__":
    main()
