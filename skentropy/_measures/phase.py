"""Phase entropy."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import MAX_BINS, NanPolicy, Rule, whole
from .._base import MeasureTransformer, call
from .._kernels.shapes import real_steps, sector_codes
from .._plan.batch import Batch
from .._plan.tally import Tally
from .._work import Work
from .histograms import Patterns, count_patterns
from .statistics import STATISTIC_RULES, Statistic


@dataclass(frozen=True, kw_only=True)
class _PhaseEntropy(Patterns):
    sectors: int
    delay: int

    label = "phaseen"
    resists_outliers = True
    sets_cells = "sectors"

    @property
    def template_length(self) -> int:
        return 3

    def tally(self, batch: Batch, work: Work) -> Tally:
        slack, delay = batch.slack, batch.delay

        def encode(stretch: Batch) -> tuple[np.ndarray, np.ndarray]:
            steps = real_steps(stretch.values, slack, delay)
            with np.errstate(under="ignore"):
                angles = np.arctan2(steps[:, delay:], steps[:, :-delay])
            return sector_codes(angles, steps, slack, self.sectors), angles

        return count_patterns(batch, 3, self.sectors, encode, work)


@dataclass(eq=False, repr=False)
class PhaseEnTransformer(MeasureTransformer):
    """Phase entropy: the entropy of the angles in the second-order difference plot.

    Three samples (a, b, c), `delay` apart, give the point (b - a, c - b) of that plot, whose angle
    runs from 0 to 2 pi. Each point adds its angle to its sector; one on a boundary goes to the
    sector that starts there. The value is the Shannon entropy, -sum(p ln p), of the sectors' sums,
    normalised to add up to 1.

    The column is `phaseen`.

    Parameters
    ----------
    sectors : int, default=4
        The number of equal sectors.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
        What to do with gaps: raise, leave out each template that touches one, or give NaN for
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
    phase_entropy : The same as a function.
    IncrEnTransformer : Patterns of the sizes of first differences.

    References
    ----------
    Rohila and Sharma, "Phase entropy: a new complexity measure for heart rate variability",
    Physiol. Meas. 40 (2019).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import PhaseEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> PhaseEnTransformer().fit_transform(X).round(3)
    array([[1.102],
           [1.114]])
    """

    sectors: int = 4
    _: KW_ONLY
    delay: int = 1
    statistic: Statistic = "shannon"
    q: float = 2
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _PhaseEntropy
    _function = "phase_entropy"
    _rules: ClassVar[dict[str, Rule]] = STATISTIC_RULES | {"sectors": whole(2, MAX_BINS)}


def phase_entropy(
    x: ArrayLike,
    sectors: int = 4,
    *,
    delay: int = 1,
    statistic: Statistic = "shannon",
    q: float = 2,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Phase entropy: the entropy of the angles in the second-order difference plot.

    Three samples (a, b, c), `delay` apart, give the point (b - a, c - b) of that plot, whose angle
    runs from 0 to 2 pi. Each point adds its angle to its sector; one on a boundary goes to the
    sector that starts there. The value is the Shannon entropy, -sum(p ln p), of the sectors' sums,
    normalised to add up to 1.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    sectors : int, default=4
        The number of equal sectors.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
        What to do with gaps: raise, leave out each template that touches one, or give NaN for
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
    PhaseEnTransformer : The same as a transformer.

    References
    ----------
    Rohila and Sharma, "Phase entropy: a new complexity measure for heart rate variability",
    Physiol. Meas. 40 (2019).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import phase_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(phase_entropy(x), 4)
    1.1017
    """
    return call(PhaseEnTransformer, locals())
