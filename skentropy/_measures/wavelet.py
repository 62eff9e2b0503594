"""Wavelet entropy."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, NanPolicy, Rule, flag, whole
from .._base import MeasureTransformer, call
from .._plan.batch import Batch
from .._work import Work
from . import wavelet_tree as tree
from .bridge import bridged, centred
from .histograms import Histogram
from .statistics import STATISTIC_RULES, Statistic


@dataclass(frozen=True, kw_only=True)
class _WaveletEntropy(Histogram):
    wavelet: str
    levels: int
    packets: bool

    label = "waveleten"

    def __post_init__(self) -> None:
        if self.packets and self.levels > tree.MOST_PACKET_LEVELS:
            raise ArgumentError(
                f"levels={self.levels} would give 2^{self.levels} packets. With packets=True, "
                f"levels must be at most {tree.MOST_PACKET_LEVELS}."
            )

    def min_length(self, stretch: int = 1) -> int:
        return tree.overlap(self.wavelet) << self.levels

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        paths = (tree.packet_paths if self.packets else tree.band_paths)(self.levels).values()

        def energies(block: Batch) -> np.ndarray:
            return tree.energies(centred(bridged(block)), self.wavelet, paths)

        with np.errstate(under="ignore"):
            return batch.in_blocks(len(paths), energies)


@dataclass(eq=False, repr=False)
class WaveletEnTransformer(MeasureTransformer):
    """Wavelet entropy: the entropy of the relative energies of the wavelet bands.

    The mean is removed, and the signal is split by a discrete wavelet transform or a wavelet packet
    decomposition, as in `WaveletBands` and `WaveletPackets`. A band's energy is the sum of its
    squared coefficients, and p is its fraction of the total. The value is the Shannon entropy,
    -sum(p ln p). It is NaN if `levels` is more than `pywt.dwt_max_level` allows.

    The column is `waveleten`.

    Parameters
    ----------
    wavelet : str, default="db4"
        The name of a discrete wavelet of PyWavelets.
    levels : int, default=4
        The depth of the transform: at most 24, or 12 for packets.
    packets : bool, default=False
        Whether to take the 2^levels packets, which are equally wide, rather than the levels + 1
        bands, which are octaves.
    statistic : {"shannon", "renyi", "tsallis", "complexity", "reverse"}, default="shannon"
        What to compute from the probabilities p of the K patterns or bins: the Shannon entropy,
        -sum(p ln p); the Renyi entropy, ln(sum(p^q)) / (1 - q); the Tsallis entropy,
        (1 - sum(p^q)) / (q - 1); the Jensen-Shannon statistical complexity, which `normalize`
        leaves as it is; or the reverse entropy, sum(p^2) - 1 / K, which falls as entropy rises.
    q : float, default=2
        The order of the Renyi and Tsallis entropies, at least 0. At 1, both are Shannon's.
    normalize : bool, default=False
        Whether to divide by the largest possible value, which gives 0 to 1 instead of nats.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, bridge them as `FrequencyBands` describes, or give NaN for
        that series.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    wavelet_entropy : The same as a function.
    SpectralEnTransformer : The same for the power spectrum.

    References
    ----------
    Rosso et al., "Wavelet entropy: a new tool for analysis of short duration brain electrical
    signals", J. Neurosci. Methods 105 (2001).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import WaveletEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 600))
    >>> WaveletEnTransformer().fit_transform(X).round(3)
    array([[1.396]])
    """

    wavelet: str = "db4"
    levels: int = 4
    _: KW_ONLY
    packets: bool = False
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _WaveletEntropy
    _function = "wavelet_entropy"
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES | {
        "wavelet": tree.wavelet_rule,
        "levels": whole(1, tree.MOST_LEVELS),
        "packets": flag,
    }


def wavelet_entropy(
    x: ArrayLike,
    wavelet: str = "db4",
    levels: int = 4,
    *,
    packets: bool = False,
    statistic: Statistic = "shannon",
    q: float = 2,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Wavelet entropy: the entropy of the relative energies of the wavelet bands.

    The mean is removed, and the signal is split by a discrete wavelet transform or a wavelet packet
    decomposition, as in `WaveletBands` and `WaveletPackets`. A band's energy is the sum of its
    squared coefficients, and p is its fraction of the total. The value is the Shannon entropy,
    -sum(p ln p). It is NaN if `levels` is more than `pywt.dwt_max_level` allows.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    wavelet : str, default="db4"
        The name of a discrete wavelet of PyWavelets.
    levels : int, default=4
        The depth of the transform: at most 24, or 12 for packets.
    packets : bool, default=False
        Whether to take the 2^levels packets, which are equally wide, rather than the levels + 1
        bands, which are octaves.
    statistic : {"shannon", "renyi", "tsallis", "complexity", "reverse"}, default="shannon"
        What to compute from the probabilities p of the K patterns or bins: the Shannon entropy,
        -sum(p ln p); the Renyi entropy, ln(sum(p^q)) / (1 - q); the Tsallis entropy,
        (1 - sum(p^q)) / (q - 1); the Jensen-Shannon statistical complexity, which `normalize`
        leaves as it is; or the reverse entropy, sum(p^2) - 1 / K, which falls as entropy rises.
    q : float, default=2
        The order of the Renyi and Tsallis entropies, at least 0. At 1, both are Shannon's.
    normalize : bool, default=False
        Whether to divide by the largest possible value, which gives 0 to 1 instead of nats.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, bridge them as `FrequencyBands` describes, or give NaN for
        that series.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    axis : int, default=-1
        The time axis.

    Returns
    -------
    float or ndarray
        A float for one signal; otherwise an array with the shape of `x` less its time axis.

    See Also
    --------
    WaveletEnTransformer : The same as a transformer.

    References
    ----------
    Rosso et al., "Wavelet entropy: a new tool for analysis of short duration brain electrical
    signals", J. Neurosci. Methods 105 (2001).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import wavelet_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(wavelet_entropy(x, levels=3, packets=True), 4)
    2.0438
    """
    return call(WaveletEnTransformer, locals())
