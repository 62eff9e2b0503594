"""Sample entropy and the other measures that most libraries have."""

from dataclasses import replace
from functools import partial

import skentropy as se

from .. import peers, signals
from ..race import Row


def sample_rows(options):
    """Short rows, where the fixed costs show, and long ones."""
    data = [*(signals.bearing(options, n) for n in (256, 1024, 2048)), signals.bonn(options)]
    row = Row("Sample entropy", se.SampEnTransformer(), None, data[0], peers.sample())
    return [
        replace(row, function=se.sample_entropy, call_length=256),
        replace(row, function=se.sample_entropy, data=data[1]),
        *(replace(row, data=own) for own in data[2:]),
    ]


def rows(options):
    eeg, bearing = signals.bonn(options), signals.bearing(options, 2048)
    some_eeg, some_bearing = (own._replace(values=own.values[::6]) for own in (eeg, bearing))
    return [
        *sample_rows(options),
        Row(
            "Multiscale, 20 scales",
            se.MultiscaleEntropy(20),
            partial(se.multiscale_entropy, scales=20),
            eeg,
            peers.multiscale(20),
            call_length=4097,
        ),
        Row(
            "Approximate entropy",
            se.ApEnTransformer(),
            se.approximate_entropy,
            eeg,
            peers.approximate(),
        ),
        *(
            Row(
                f"Fuzzy entropy, power {power}",
                se.FuzzyEnTransformer(power=power),
                partial(se.fuzzy_entropy, power=power),
                data,
                peers.fuzzy(power),
            )
            for power, data in ((1, some_bearing), (2, some_eeg))
        ),
        Row(
            "Permutation entropy",
            se.PermEnTransformer(),
            se.permutation_entropy,
            eeg,
            peers.permutation(),
            {"antropy": peers.permutation()["antropy"]},
        ),
        Row(
            "Dispersion entropy",
            se.DispEnTransformer(),
            se.dispersion_entropy,
            eeg,
            peers.dispersion(),
            slack={"NeuroKit2": 0.02},  # its classes use the sample SD, which moves some samples
        ),
        Row(
            "Distribution entropy",
            se.DistEnTransformer(),
            se.distribution_entropy,
            some_bearing,
            peers.distribution(),
            slack=dict.fromkeys(peers.distribution(), 0.02),  # rounding decides their ties at edges
        ),
        Row("Bubble entropy", se.BubbleEnTransformer(), se.bubble_entropy, eeg, peers.bubble()),
        Row(
            "Shannon entropy",
            se.ShannonEnTransformer(),
            se.shannon_entropy,
            eeg,
            peers.shannon(se.ShannonEnTransformer().bins),
        ),
        Row(
            "Spectral entropy",
            se.SpectralEnTransformer(),
            se.spectral_entropy,
            eeg._replace(values=eeg.values[:, :4096].copy()),
            peers.spectral(),
            peers.spectral(),
        ),
        Row("SVD entropy", se.SVDEnTransformer(), se.svd_entropy, eeg, peers.svd()),
    ]
