"""Multivariate fuzzy entropy."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy, RMode, Rule, number, one_of
from .._base import MeasureTransformer
from .._base.channels import call_on_channels
from .._kernels.composites import add_composite_similarities, count_parts
from .._plan.batch import Batch, find_complete
from .._work import Work
from .across import by_channel, standardise
from .mv_sample import CompositeRatio, Variant


@dataclass(frozen=True, kw_only=True)
class _MultivariateFuzzyEntropy(CompositeRatio):
    power: float

    label = "mvfuzzyen"

    def add_matches(self, batch: Batch, work: Work) -> np.ndarray:
        short, long = self._places(batch)
        kinds = [short, long] if self.variant == "full" else [short, *long[:, np.newaxis]]
        whole = sum(len(places) ** 2 for places in kinds)
        cube = by_channel(standardise(batch, self.spread))
        complete = find_complete(cube[:, 0], self.m + 1, batch.delay)

        def on_row(row: int, work: Work) -> tuple[float, float]:
            starts, sums = np.flatnonzero(complete[row]).astype(np.int64), []
            for places in kinds:
                arguments = (cube[row].ravel(), starts, places, self.power, self.r)
                parts = count_parts(starts, places, self.power)
                with work.portion(len(places) ** 2 / whole) as portion:
                    sums.append(portion.add_up(add_composite_similarities, arguments, parts))
            return sums[0], sum(sums[1:])

        return np.array(work.map(on_row, range(len(cube))))

    def _places(self, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        """Where the samples of a row's first composite template are, and of each lengthened one."""
        channels, coordinates = np.indices((self.n_channels, self.m + 1), np.int64)
        places = channels * batch.length + coordinates * batch.delay
        longer = [places[(coordinates < self.m) | (channels == c)] for c in range(self.n_channels)]
        return places[coordinates < self.m][np.newaxis], np.array(longer)


@dataclass(eq=False, repr=False)
class MvFuzzyEnTransformer(MeasureTransformer):
    """Multivariate fuzzy entropy: multivariate sample entropy with a fuzzy membership function.

    A composite delay vector is the templates (embedding vectors) of length m of all p channels, one
    after another. It can be extended in p ways, by putting one channel's next sample right after
    that channel's m. Each whole vector's mean is subtracted from it, and two vectors at a Chebyshev
    distance d have the similarity exp(-d ** power / r). The value is the log of the ratio of the
    mean similarities before and after the extension. With one channel, it is fuzzy entropy.

    The time grows with the square of the length, and with the cube of p; with `variant="within"`,
    with its square.

    The input has the shape (n_series, n_channels, n_times). The one column is `mvfuzzyen`.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension of each channel.
    r : float, default=None
        The tolerance, which sets the width of the fuzzy membership function. None means 0.15 p.
    power : float, default=2
        The exponent of the distance in the membership function (the fuzzy power). 1 and 2 are many
        times faster than others.
    variant : {"full", "within"}, default="full"
        Whether all extended vectors are compared, or those extended in the same channel. Only with
        "within" does the order of the channels not matter.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        How the channels are brought to one unit. Each is centred on 0 and divided by its own
        population SD, or by one learned from the training series; "absolute" leaves them as they
        are.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each template that touches one in any channel, or
        give NaN for that row.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels,)
        With `r_mode="fitted"`, the root of the mean variance of the training series.
    n_channels_ : int
        The number of channels.
    n_features_in_ : int
        The same, for input with a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    multivariate_fuzzy_entropy : The same as a function.
    MvSampEnTransformer : With a hard threshold, and much faster.
    FuzzyEnTransformer : For each channel alone.

    References
    ----------
    Ahmed and Mandic, "Multivariate multiscale entropy: a tool for complexity analysis of
    multichannel data", Phys. Rev. E 84 (2011).

    Chen, Wang, Xie and Yu, "Characterization of surface EMG signal based on fuzzy entropy", IEEE
    Trans. Neural Syst. Rehabil. Eng. 15 (2007).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import Multiscale, MvFuzzyEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 3, 600))
    >>> Multiscale(MvFuzzyEnTransformer(), 3).fit_transform(X).round(3)
    array([[0.579, 0.386, 0.275]])
    """

    m: int = 2
    r: float | None = None
    _: KW_ONLY
    power: float = 2
    variant: Variant = "full"
    delay: int = 1
    r_mode: RMode = "relative"
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _MultivariateFuzzyEntropy
    _rules: ClassVar[dict[str, Rule]] = {
        "r": number(0, np.inf, None, above=True),
        "power": number(0, 100, above=True),
        "variant": one_of(Variant),
    }


def multivariate_fuzzy_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float | None = None,
    *,
    power: float = 2,
    variant: Variant = "full",
    delay: int = 1,
    r_mode: RMode = "relative",
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Multivariate fuzzy entropy: multivariate sample entropy with a fuzzy membership function.

    A composite delay vector is the templates (embedding vectors) of length m of all p channels, one
    after another. It can be extended in p ways, by putting one channel's next sample right after
    that channel's m. Each whole vector's mean is subtracted from it, and two vectors at a Chebyshev
    distance d have the similarity exp(-d ** power / r). The value is the log of the ratio of the
    mean similarities before and after the extension. With one channel, it is fuzzy entropy.

    The time grows with the square of the length, and with the cube of p; with `variant="within"`,
    with its square.

    Parameters
    ----------
    x : array-like of shape (..., n_channels, n_times)
        The channels. A list may hold such arrays of different lengths.
    m : int, default=2
        The embedding dimension of each channel.
    r : float, default=None
        The tolerance, which sets the width of the fuzzy membership function. None means 0.15 p.
    power : float, default=2
        The exponent of the distance in the membership function (the fuzzy power). 1 and 2 are many
        times faster than others.
    variant : {"full", "within"}, default="full"
        Whether all extended vectors are compared, or those extended in the same channel. Only with
        "within" does the order of the channels not matter.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        With "relative", each channel is standardised by its own mean and population SD. With
        "fitted", a channel's SD is pooled over the leading axes of `x`. "absolute" leaves the
        channels as they are.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each template that touches one in any channel, or
        give NaN for that row.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.
    axis : int, default=-1
        The time axis. The last of the other axes holds the channels.

    Returns
    -------
    float or ndarray
        A float for one set of channels; otherwise an array with the shape of the leading axes.

    See Also
    --------
    MvFuzzyEnTransformer : The same as a transformer.

    References
    ----------
    Ahmed and Mandic, "Multivariate multiscale entropy: a tool for complexity analysis of
    multichannel data", Phys. Rev. E 84 (2011).

    Chen, Wang, Xie and Yu, "Characterization of surface EMG signal based on fuzzy entropy", IEEE
    Trans. Neural Syst. Rehabil. Eng. 15 (2007).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import multivariate_fuzzy_entropy
    >>> x = np.random.RandomState(0).standard_normal((3, 600))
    >>> round(multivariate_fuzzy_entropy(x), 4)
    0.5786
    """
    return call_on_channels(MvFuzzyEnTransformer, locals())
