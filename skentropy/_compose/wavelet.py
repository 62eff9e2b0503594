"""Any measure on each band of a discrete wavelet transform."""

from typing import Any, ClassVar

import numpy as np

from .._arguments import ArgumentError, Rule, whole
from .._plan.batch import Series
from .._plan.result import Problem, Result
from .._public import public
from .._work import Work
from .wrapper import WRAPPER_RULES, Wrapper


def _wavelet_name(name: str, value: Any) -> str:
    import pywt

    if not (isinstance(value, str) and value in pywt.wavelist(kind="discrete")):
        raise ArgumentError(
            f"{name} must be one of pywt.wavelist(kind='discrete'), such as 'db4', 'sym5' or "
            f"'haar'; got {name}={value!r}."
        )
    return str(value)


@public
class WaveletBands(Wrapper):
    """Any measure on the coefficients of each wavelet band.

    For a sampling rate fs, `_D1` covers about fs / 4 to fs / 2, `_D2` the octave below, and so on;
    the last band, such as `_A4`, holds all that is slower. The coefficients are those of
    `pywt.wavedec`. Each band is a series in its own right, with its own SD. A band deeper than
    `pywt.dwt_max_level` allows would be all edge effects, and is NaN.

    Parameters
    ----------
    $measure
    wavelet : str, default="db4"
        The name of a discrete wavelet of PyWavelets.
    levels : int, default=4
        The number of detail bands, at most 24.
    $wrapper

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels, n_bands)
        With `r_mode="fitted"`, the root of the mean variance of each band of the training series.
    $fitted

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

    _rules: ClassVar[dict[str, Rule]] = {
        **WRAPPER_RULES,
        "wavelet": _wavelet_name,
        "levels": whole(1, 24),
    }
    _parts_stand_alone = True

    def __init__(
        self,
        measure: Any,
        wavelet: str = "db4",
        levels: int = 4,
        *,
        nan_policy: str | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.measure = measure
        self.wavelet = wavelet
        self.levels = levels
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _parts(self) -> list[str]:
        return [*(f"D{level}" for level in range(1, self.levels + 1)), f"A{self.levels}"]

    def _evaluate(self, series: Series, work: Work) -> Result:
        import pywt

        usable = min(pywt.dwt_max_level(series.length, self.wavelet), self.levels)
        slow, *details = pywt.wavedec(series.values, self.wavelet, level=usable, axis=1)
        bands = details[::-1] + [slow] * (usable == self.levels)
        flat = series.amplitude.low == series.amplitude.high
        learned = np.split(series.learned, self.levels + 1, axis=1)
        results = []
        for index, (band, portion) in enumerate(work.in_turn(bands, len(bands))):
            # The filters turn a flat series into rounding noise, which has entropy.
            band[flat] = np.where(np.isnan(band[flat]), np.nan, 0)
            own = Series.of(
                np.ascontiguousarray(band), learned[index], self.measure._uses_sd, series.unit
            )
            results.append(self.measure._evaluate(own, portion))
        missing = (self.levels + 1 - len(bands)) * self.measure._n_columns()
        return Result.join([*results, Result.missing(len(series), missing, Problem.TOO_SHORT)], 1)

    def _length_advice(self, length: int) -> str:
        import pywt

        deepest = pywt.dwt_max_level(length, self.wavelet)
        if deepest < self.levels:
            return f"the deepest usable level for {self.wavelet!r} is {deepest}"
        for _ in range(self.levels):
            length = pywt.dwt_coeff_len(length, pywt.Wavelet(self.wavelet).dec_len, "symmetric")
        return (
            f"its last bands have {length:,} samples, where {self.measure._length_advice(length)}"
        )
