"""Any measure on each band or packet of a discrete wavelet transform."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from .._arguments import NanPolicy, Rule, whole
from .._base import Given
from .._measures import wavelet_tree as tree
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.split import Part
from .._plan.step import Step
from .._plan.traits import Trait
from .._work import Work
from .wrapper import WRAPPER_RULES, Wrapper, on_each


@dataclass(frozen=True)
class _Band(Part):
    wavelet: str
    name: str
    path: tree.Path
    rate: float  # of the series that is split

    wrapper = "WaveletBands"

    @property
    def trait(self) -> Trait:
        rank = 0  # among the nodes of its level; each detail mirrors its frequencies
        for is_detail in self.path:
            rank = 2 * rank + (is_detail ^ rank & 1)
        width = self.rate / 2 / self.spacing
        return Trait("band", self.name, self.name, (rank * width, (rank + 1) * width))

    @property
    def spacing(self) -> int:
        return 2 ** len(self.path)

    def length(self, source_length: int) -> int:
        overlap = tree.overlap(self.wavelet)
        if source_length < overlap * self.spacing:
            return 0
        for _ in self.path:
            source_length = (source_length + overlap) // 2
        return source_length

    def make(self, batch: Batch, work: Work) -> Batch:
        band, flat = tree.node(batch, self.wavelet, self.path), batch.flat
        if np.count_nonzero(flat):  # the filters turn it into rounding noise, which has entropy
            band = np.where(flat[:, np.newaxis] & ~np.isnan(band), 0.0, band)
        return batch.afresh(band)

    def length_advice(self, inner: Step, length: int) -> str:
        if own := self.length(length):
            advice = inner.length_advice(own)
            return f"at level {len(self.path)} its bands have {own:,} samples, where {advice}"
        deepest = max((length // tree.overlap(self.wavelet)).bit_length() - 1, 0)
        return f"the deepest usable level for {self.wavelet!r} is {deepest}"


class _Packet(_Band):
    wrapper = "WaveletPackets"


@dataclass(eq=False, repr=False)
class WaveletBands(Wrapper):
    """Apply a measure to each band of a discrete wavelet transform (DWT).

    For a sampling rate fs, the detail coefficients `_D1` cover about fs / 4 to fs / 2, `_D2` the
    octave below, and so on. The approximation coefficients, such as `_A4`, hold all lower
    frequencies. The coefficients are those of `pywt.wavedec`. Each band is treated as a new series,
    with its own standard deviation (SD). A band deeper than `pywt.dwt_max_level` allows would
    consist of boundary effects, so its value is NaN.

    Parameters
    ----------
    measure : skentropy transformer or FeatureUnion of them
        What to compute: any measure, another wrapper, or a union. It is not modified.
    wavelet : str, default="db4"
        The name of a discrete wavelet of PyWavelets.
    levels : int, default=4
        The number of detail bands, at most 24.
    nan_policy : {"raise", "omit", "propagate"}, default=None
        What to do with gaps. None follows `measure`.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None follows `measure`.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels, n_bands)
        With `r_mode="fitted"`, the root of the mean variance of each band of the training series.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    WaveletPackets : Splits the high-frequency bands too.
    FrequencyBands : Bands of your own choice.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import ApEnTransformer, WaveletBands
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> WaveletBands(ApEnTransformer(), levels=2).fit(X).get_feature_names_out().tolist()
    ['apen_D1', 'apen_D2', 'apen_A2']
    """

    measure: Any
    wavelet: str = "db4"
    levels: int = 4
    _: KW_ONLY
    nan_policy: NanPolicy | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = WRAPPER_RULES | {
        "wavelet": tree.wavelet_rule,
        "levels": whole(1, tree.MOST_LEVELS),
    }

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        paths = tree.band_paths(given.levels)
        parts = [_Band(given.wavelet, name, path, context.rate) for name, path in paths.items()]
        return on_each(parts, given.measure, context)


@dataclass(eq=False, repr=False)
class WaveletPackets(Wrapper):
    """Apply a measure to each band of a wavelet packet decomposition.

    Each level splits every band in two, so the 2^levels packets are equally wide. They are listed
    by rising frequency, from `_packet0`. For a sampling rate fs, each is about
    fs / 2^(levels + 1) wide. The coefficients of each packet are treated as a new series, with its
    own standard deviation (SD). Packets deeper than `pywt.dwt_max_level` allows would consist of
    boundary effects, so their values are NaN.

    Parameters
    ----------
    measure : skentropy transformer or FeatureUnion of them
        What to compute: any measure, another wrapper, or a union. It is not modified.
    wavelet : str, default="db4"
        The name of a discrete wavelet of PyWavelets.
    levels : int, default=3
        The number of splits, at most 12.
    nan_policy : {"raise", "omit", "propagate"}, default=None
        What to do with gaps. None follows `measure`.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None follows `measure`.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels, n_packets)
        With `r_mode="fitted"`, the root of the mean variance of each packet of the training series.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    WaveletBands : Splits only the lowest band at each level, which gives octaves.
    FrequencyBands : Bands of your own choice.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import SampEnTransformer, WaveletPackets
    >>> X = np.random.RandomState(0).standard_normal((1, 600))
    >>> WaveletPackets(SampEnTransformer(), levels=2).fit_transform(X).round(3)
    array([[1.918, 2.367, 2.665, 2.164]])
    """

    measure: Any
    wavelet: str = "db4"
    levels: int = 3
    _: KW_ONLY
    nan_policy: NanPolicy | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = WRAPPER_RULES | {
        "wavelet": tree.wavelet_rule,
        "levels": whole(1, tree.MOST_PACKET_LEVELS),
    }

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        paths = tree.packet_paths(given.levels)
        parts = [_Packet(given.wavelet, name, path, context.rate) for name, path in paths.items()]
        return on_each(parts, given.measure, context)
