"""Multivariate sample entropy."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import NanPolicy, RMode, Rule, Undefined, number, one_of
from .._base import MeasureTransformer
from .._base.channels import call_on_channels
from .._counting.channels import count_composite_matches
from .._counting.exact import count_batch
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.result import Problem
from .._plan.step import Step
from .._work import Work
from .across import Multivariate, by_channel, limit_channels, share_gaps, standardise
from .pairs import count_pairs, is_nearly_all
from .sample import PairRatio

Variant = Literal["full", "within"]

_R_PER_CHANNEL = 0.15


@dataclass(frozen=True, kw_only=True)
class CompositeRatio(Multivariate, PairRatio):
    """Its tally is B, A, and the pairs of composite templates behind A and behind B."""

    variant: str

    why_undefined = (
        "no two templates match. Raise r, lower m, or use more samples or fewer channels."
    )

    @classmethod
    def build(cls, arguments: Mapping[str, Any], context: Context) -> Step:
        limit_channels(context.n_channels, "use fewer channels")
        r = _R_PER_CHANNEL * context.n_channels if arguments["r"] is None else arguments["r"]
        return super().build({**arguments, "r": r}, context)

    def add_matches(self, batch: Batch, work: Work) -> np.ndarray:
        """B and A for each row and shift. The channels share their gaps."""
        raise NotImplementedError

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        batch, p = share_gaps(batch), self.n_channels
        n = batch.count_templates(self.m + 1)[::p]
        short = count_pairs(n)
        long = count_pairs(p * n) if self.variant == "full" else p * short
        return np.column_stack([self.add_matches(batch, work), long, short])

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return np.log(tally[:, 0] / tally[:, 1] * (tally[:, 2] / tally[:, 3]))

    def doubts(self, tally: np.ndarray, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        yield is_nearly_all(tally[:, 0], tally[:, 3], batch), Problem.ALL_MATCH

    def explain(self, problem: Problem) -> str:
        cause = super().explain(problem)
        if problem == Problem.ALL_MATCH:
            cause += f" Here r is {self.r:.3g}; its default grows with the number of channels."
        return cause


@dataclass(frozen=True, kw_only=True)
class _MultivariateSampleEntropy(CompositeRatio):
    label = "mvsampen"

    def add_matches(self, batch: Batch, work: Work) -> np.ndarray:
        if self.n_channels == 1:  # as sample entropy, down to the rounding of the tolerance
            tolerance = self.spread.times(self.r, batch)
            return count_batch(batch.values, tolerance, self.m, batch.delay, work)
        cube, across = by_channel(standardise(batch, self.spread)), self.variant == "full"
        return count_composite_matches(cube, self.r, self.m, batch.delay, across, work)


@dataclass(eq=False, repr=False)
class MvSampEnTransformer(MeasureTransformer):
    """Multivariate sample entropy: the joint irregularity of several channels.

    A composite delay vector is the templates (embedding vectors) of length m of all p channels, one
    after another. It can be extended in p ways, by putting one channel's next sample right after
    that channel's m. Two vectors match if their Chebyshev distance is at most the tolerance. The
    value is ln(B / A), where B is the fraction of pairs that match among the first N - m * delay
    vectors, and A is that among the extended ones. The counts are exact. With one channel, it is
    sample entropy.

    The input has the shape (n_series, n_channels, n_times). The one column is `mvsampen`.

    Parameters
    ----------
    m : int, default=2
        The embedding dimension of each channel.
    r : float, default=None
        The tolerance, in the unit that `r_mode` names. None means 0.15 p, which suits a few
        channels; from about 30 on, it matches nearly everything.
    variant : {"full", "within"}, default="full"
        Which extended vectors are compared. "full" compares all of them, as Ahmed and Mandic do;
        the value then depends on the order of the channels, and can be negative. "within" compares
        those extended in the same channel, and has neither fault.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        How the channels are brought to one unit. Each is centred on 0 and divided by its own
        population SD, or by one learned from the training series; "absolute" leaves them as they
        are.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at one of the lengths: use the log of how many pairs of
        extended vectors were compared, use NaN, or raise. The first two warn.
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
    multivariate_sample_entropy : The same as a function.
    MvFuzzyEnTransformer : With a fuzzy membership function.
    SampEnTransformer : For each channel alone.

    References
    ----------
    Ahmed and Mandic, "Multivariate multiscale entropy: a tool for complexity analysis of
    multichannel data", Phys. Rev. E 84 (2011).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import Multiscale, MvSampEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 3, 600))
    >>> Multiscale(MvSampEnTransformer(), 3).fit_transform(X).round(3)
    array([[0.976, 1.047, 0.769]])
    """

    m: int = 2
    r: float | None = None
    _: KW_ONLY
    variant: Variant = "full"
    delay: int = 1
    r_mode: RMode = "relative"
    undefined: Undefined = "bound"
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _MultivariateSampleEntropy
    _rules: ClassVar[dict[str, Rule]] = {"r": number(0, np.inf, None), "variant": one_of(Variant)}


def multivariate_sample_entropy(
    x: ArrayLike,
    m: int = 2,
    r: float | None = None,
    *,
    variant: Variant = "full",
    delay: int = 1,
    r_mode: RMode = "relative",
    undefined: Undefined = "bound",
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Multivariate sample entropy: the joint irregularity of several channels.

    A composite delay vector is the templates (embedding vectors) of length m of all p channels, one
    after another. It can be extended in p ways, by putting one channel's next sample right after
    that channel's m. Two vectors match if their Chebyshev distance is at most the tolerance. The
    value is ln(B / A), where B is the fraction of pairs that match among the first N - m * delay
    vectors, and A is that among the extended ones. The counts are exact. With one channel, it is
    sample entropy.

    Parameters
    ----------
    x : array-like of shape (..., n_channels, n_times)
        The channels. A list may hold such arrays of different lengths.
    m : int, default=2
        The embedding dimension of each channel.
    r : float, default=None
        The tolerance, in the unit that `r_mode` names. None means 0.15 p, which suits a few
        channels; from about 30 on, it matches nearly everything.
    variant : {"full", "within"}, default="full"
        Which extended vectors are compared. "full" compares all of them, as Ahmed and Mandic do;
        the value then depends on the order of the channels, and can be negative. "within" compares
        those extended in the same channel, and has neither fault.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
    r_mode : {"relative", "absolute", "fitted"}, default="relative"
        With "relative", each channel is standardised by its own mean and population SD. With
        "fitted", a channel's SD is pooled over the leading axes of `x`. "absolute" leaves the
        channels as they are.
    undefined : {"bound", "nan", "raise"}, default="bound"
        What to do when nothing matches at one of the lengths: use the log of how many pairs of
        extended vectors were compared, use NaN, or raise. The first two warn.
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
    MvSampEnTransformer : The same as a transformer.

    References
    ----------
    Ahmed and Mandic, "Multivariate multiscale entropy: a tool for complexity analysis of
    multichannel data", Phys. Rev. E 84 (2011).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import multivariate_sample_entropy
    >>> x = np.random.RandomState(0).standard_normal((3, 600))
    >>> round(multivariate_sample_entropy(x), 4)
    0.9758
    """
    return call_on_channels(MvSampEnTransformer, locals())
