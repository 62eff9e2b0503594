"""Any measure on each band of a discrete wavelet transform."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from .._arguments import ArgumentError, NanPolicy, Rule, whole
from .._base import Given
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.split import Part
from .._plan.step import Step
from .._work import Work
from .wrapper import WRAPPER_RULES, Wrapper, on_each


def _wavelet_name(name: str, value: Any) -> str:
    import pywt

    if not (isinstance(value, str) and value in pywt.wavelist(kind="discrete")):
        raise ArgumentError(
            f"{name} must be one of pywt.wavelist(kind='discrete'), such as 'db4', 'sym5' or "
            f"'haar'; got {name}={value!r}."
        )
    return str(value)


@dataclass(frozen=True)
class _Band(Part):
    wavelet: str
    level: int
    is_detail: bool

    wrapper = "WaveletBands"

    @property
    def suffix(self) -> str:
        return f"{'D' if self.is_detail else 'A'}{self.level}"

    @property
    def spacing(self) -> int:
        return 2**self.level

    def length(self, source_length: int) -> int:
        import pywt

        if pywt.dwt_max_level(source_length, self.wavelet) < self.level:
            return 0
        taps = pywt.Wavelet(self.wavelet).dec_len
        for _ in range(self.level):
            source_length = pywt.dwt_coeff_len(source_length, taps, "symmetric")
        return source_length

    def make(self, batch: Batch, work: Work) -> Batch:
        band = _halves(batch, self.wavelet, self.level)[self.is_detail].copy()
        # The filters turn a flat series into rounding noise, which has entropy.
        band[batch.flat] = np.where(np.isnan(band[batch.flat]), np.nan, 0)
        return batch.afresh(band)

    def length_advice(self, inner: Step, length: int) -> str:
        import pywt

        deepest, own = pywt.dwt_max_level(length, self.wavelet), self.length(length)
        if deepest < self.level:
            return f"the deepest usable level for {self.wavelet!r} is {deepest}"
        advice = inner.length_advice(own)
        return f"at level {self.level} its bands have {own:,} samples, where {advice}"


def _halves(batch: Batch, wavelet: str, level: int) -> tuple[np.ndarray, np.ndarray]:
    """The approximation and the detail of a level."""
    import pywt

    def transform() -> tuple[np.ndarray, np.ndarray]:
        source = batch.values if level == 1 else _halves(batch, wavelet, level - 1)[0]
        return pywt.dwt(source, wavelet, axis=1)

    return batch.shared((_Band, wavelet, level), transform)


@dataclass(eq=False, repr=False)
class WaveletBands(Wrapper):
    """Any measure on the coefficients of each wavelet band.

    For a sampling rate fs, `_D1` covers about fs / 4 to fs / 2, `_D2` the octave below, and so on;
    the last band, such as `_A4`, holds all that is slower. The coefficients are those of
    `pywt.wavedec`. Each band is a series in its own right, with its own SD. A band deeper than
    `pywt.dwt_max_level` allows would be all edge effects, and is NaN.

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
    Hierarchical : Splits the fast halves too.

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
        "wavelet": _wavelet_name,
        "levels": whole(1, 24),
    }

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        details = [_Band(given.wavelet, level, True) for level in range(1, given.levels + 1)]
        return on_each(
            [*details, _Band(given.wavelet, given.levels, False)], given.measure, context
        )
