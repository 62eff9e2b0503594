"""The recipe of `EntropyBank`, written with the public transformers."""

from itertools import islice, pairwise
from typing import Any

from sklearn.pipeline import FeatureUnion

from .._compose.envelope import Envelope
from .._compose.multiscale import Multiscale
from .._compose.wavelet import WaveletBands
from .._measures.bands import Range, name_ranges
from .._measures.differential import DiffEnTransformer
from .._measures.dispersion import DispEnTransformer
from .._measures.mutual_info import MutualInfoTransformer
from .._measures.permutation import PermEnTransformer
from .._measures.sample import SampEnTransformer
from .._measures.slope import SlopeEnTransformer
from .._measures.spectral import SpectralEnTransformer
from .._measures.svd import SVDEnTransformer
from .._measures.wavelet_tree import band_paths

_DEEPEST_LEVEL = 5  # of the wavelet bands
WAVELET_BANDS = {name for depth in range(_DEEPEST_LEVEL) for name in band_paths(depth + 1)}
_FEWEST_FOR_PATTERNS = 32  # samples in a part, for a histogram of some twenty cells
_FEWEST_FOR_MATCHES = 256  # with half as many, quantised noise sometimes has no match
_FEWEST_BINS = 2  # of the spectrum in a band, so that rows of half the length still have one
_MOST_CHANNELS_IN_FULL = 64
_MOST_PAIRS = 256


def recipe(length: int, n_channels: int, n_fitted: int, rate: float, in_hz: bool) -> FeatureUnion:
    """The features for rows of about `length` samples, a power of two, or more.

    Each channel gets the columns that it would among `n_fitted`, the channels that `fit` saw.
    """

    def power(ranges: list[Range], relative: bool = False) -> DiffEnTransformer:
        bands = name_ranges([(low * rate, high * rate) for low, high in ranges], in_hz)
        return DiffEnTransformer(bands, relative=relative)

    patterns = _union(
        PermEnTransformer(m=4),  # the order of neighbouring samples
        FeatureUnion([("weighted", PermEnTransformer(weighted=True))]),  # that of the large swings
        SlopeEnTransformer(),  # the size of the steps
        DispEnTransformer(m=1, n_classes=16),  # how far the amplitudes are from normal
        SpectralEnTransformer(),  # tones or noise
    )
    matches = SampEnTransformer(r=0.25)  # how well the waveform predicts itself
    coarsest = length // _FEWEST_FOR_PATTERNS
    depth = _levels(coarsest)

    if n_fitted > _MOST_CHANNELS_IN_FULL:
        # So many channels say much the same, and each gets a sixth of the columns.
        features = [
            power(_octaves(2, length)),
            _at_scales(patterns, [4], coarsest),
            Envelope(patterns),
        ]
    else:
        features = [
            # Octaves resolve slow rhythms, and equal bands the resonances of a machine.
            power([*_octaves(4, length), *_equal_bands(64, length)]),
            WaveletBands(DiffEnTransformer(), levels=depth),
            *_on_every_part(patterns, coarsest),
            *_on_every_part(matches, length // _FEWEST_FOR_MATCHES),
            # The rhythm of bursts, and how deep they are beside the envelope's mean.
            Envelope(power(_octaves(2, length), relative=True)),
            Envelope(_at_scales(SVDEnTransformer(), [4, 16], coarsest, correction=None)),
        ]
    if n_channels > 1:
        coupling = MutualInfoTransformer(pairs=_pairs(n_channels), log=True)
        features.append(WaveletBands(coupling, levels=depth))
    return _union(*features)


def _levels(coarsest: int) -> int:
    return min(coarsest.bit_length() - 1, _DEEPEST_LEVEL)


def _on_every_part(measure: Any, coarsest: int) -> list[Any]:
    """On the signal, its means, its envelope and its bands, down to 1 / `coarsest` of the rate."""
    if coarsest == 0:
        return []
    means = _at_scales(measure, [2, 4, 8, 16], coarsest)
    envelope = Envelope(_at_scales(measure, [4, 16], coarsest))
    bands = [WaveletBands(measure, levels=_levels(coarsest))] if coarsest > 1 else []
    return [means, envelope, *bands]


def _at_scales(measure: Any, scales: list[int], coarsest: int, correction: Any = "sd") -> Any:
    """On a series and on its means. Each has its own SD, since power has columns of its own."""
    usable = [scale for scale in scales if scale <= coarsest]
    means = Multiscale(measure, usable, correction=correction)
    return _union(measure, means) if usable else measure


def _octaves(per_octave: int, length: int) -> list[Range]:
    """Bands in cycles per sample. Where they would get too narrow, they stay equally wide."""
    narrowest, edges = _FEWEST_BINS / length, [0.5]
    while edges[-1] - (lower := 0.5 * 2 ** (-len(edges) / per_octave)) >= narrowest:
        edges.append(lower)
    lowest = [k * narrowest for k in range(int(edges[-1] / narrowest))]
    return list(pairwise([*lowest, *reversed(edges)]))


def _equal_bands(most: int, length: int) -> list[Range]:
    count = min(most, length // 2 // _FEWEST_BINS)
    return list(pairwise(k / count / 2 for k in range(count + 1)))


def _pairs(n_channels: int) -> list[tuple[int, int]]:
    """Those that lie nearest in the input, since sensors are mostly listed by their place."""
    by_distance = ((i, i + gap) for gap in range(1, n_channels) for i in range(n_channels - gap))
    return sorted(islice(by_distance, _MOST_PAIRS))


def _union(*members: Any) -> FeatureUnion:
    named = [(str(k), member) for k, member in enumerate(members)]
    return FeatureUnion(named, verbose_feature_names_out=False)
