"""Mutual information between channels."""

import math
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, NanPolicy, Rule, flag, one_of, whole
from .._base import EntropyTransformer, Given
from .._base.channels import call_on_pair
from .._kernels.information import shared_information
from .._kernels.products import add_products
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.result import Problem
from .._plan.step import Step
from .._work import Work
from .across import Pairs, Pairwise, by_channel, pair_list
from .histograms import seldom_repeat
from .permutation import ordinal_patterns

Method = Literal["gaussian", "symbolic"]

_LARGEST = -math.log(1e-12) / 2
_LOG_OFFSET = 0.01  # about what chance alone gives for 50 independent samples
_SAMPLES_PER_PART = 2**25


@dataclass(frozen=True, kw_only=True)
class _Gaussian(Pairwise):
    label = "mi"

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        cube = by_channel(batch)
        # Each part centres all channels again, so it must have many more pairs than those.
        size = max(_SAMPLES_PER_PART // (len(cube) * batch.length), 8 * batch.together)
        sums = _in_parts(partial(add_products, cube), self.positions(batch), size, work)
        return np.concatenate(sums, axis=1).reshape(len(cube), -1)

    def formula(self, tally: np.ndarray) -> np.ndarray:
        uu, vv, uv = self.by_pair(tally)
        explained = np.where((uu > 0) & (vv > 0), (uv / uu) * (uv / vv), 0)
        return np.fmin(-np.log1p(-explained) / 2, _LARGEST)


@dataclass(frozen=True, kw_only=True)
class _LogGaussian(_Gaussian):
    label = "logmi"

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return np.log(super().formula(tally) + _LOG_OFFSET)


@dataclass(frozen=True, kw_only=True)
class _Symbolic(Pairwise):
    m: int
    delay: int

    label = "mi"
    resists_outliers = True

    @property
    def template_length(self) -> int:
        return self.m

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        """The joint histograms of all pairs would fill the memory, so each is reduced at once.

        The shifts are therefore pooled here, end to end, and the first stands for them all.
        """
        cells = math.factorial(self.m)
        codes, complete = ordinal_patterns(batch, self.m), batch.complete(self.m)
        if complete is not None:
            codes = np.where(complete, codes, cells)
        rows = batch.n_results
        codes = codes.reshape(rows, batch.shifts, batch.together, -1).swapaxes(1, 2)
        codes = np.ascontiguousarray(codes).reshape(rows * batch.together, -1)
        reduce = partial(shared_information, codes, cells, True)
        size = max(_SAMPLES_PER_PART // codes.shape[1], 1)
        found = np.concatenate(_in_parts(reduce, self.series_of(batch, rows), size, work))
        tally = np.zeros((rows * batch.shifts, found.size // rows))
        tally[:: batch.shifts] = found.reshape(rows, -1)
        return tally

    def formula(self, tally: np.ndarray) -> np.ndarray:
        return self.by_pair(tally)[0]

    def doubts(self, tally: np.ndarray, batch: Batch) -> Iterable[tuple[np.ndarray, Problem]]:
        _, templates, distinct = self.by_pair(tally)
        yield seldom_repeat(templates, distinct, math.factorial(self.m) ** 2), Problem.ALL_DISTINCT


def _in_parts(
    function: Callable[[np.ndarray], np.ndarray], pairs: np.ndarray, size: int, work: Work
) -> list[np.ndarray]:
    """What `function` gives for each `size` pairs in turn."""
    parts = [pairs[first : first + size] for first in range(0, len(pairs), size)]
    return work.map(lambda part, _: function(part), parts)


@dataclass(eq=False, repr=False)
class MutualInfoTransformer(EntropyTransformer):
    """Mutual information: the statistical dependence of two signals at the same time.

    The Gaussian form is -ln(1 - rho^2) / 2 for the Pearson correlation rho, and sees linear
    coupling. It is 0 if a signal is flat, and at most 13.8. The symbolic form is the weighted
    symbolic mutual information (wSMI): that of the two signals' ordinal patterns, without the terms
    of identical and of opposite patterns, which a common source would give. It can be negative.

    The input has the shape (n_series, n_channels, n_times). There is a column for each pair of
    channels, such as `ch0-ch1_mi`, or `Fz-Cz_mi` if the input names its channels. With `log=True`,
    the names end in `logmi`.

    Parameters
    ----------
    method : {"gaussian", "symbolic"}, default="gaussian"
        Whether to compute the Gaussian form or the symbolic one.
    pairs : sequence of (channel, channel), default=None
        Each channel is a position, or a name from MNE or from a DataFrame's columns. None means
        all pairs, in the order (0, 1), (0, 2), ..., (1, 2), ...
    m : int, default=3
        For the symbolic form, the embedding dimension, from 3 to 6. The series should be several
        times m!^2 long.
    delay : int, default=1
        For the symbolic form, the time delay (lag) of an ordinal pattern, in samples.
    log : bool, default=False
        For the Gaussian form, whether to give ln(value + 0.01). The plain values are skewed, which
        suits linear models less well.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, use the times at which neither channel has one, or give NaN
        for the pairs of that channel.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None means 1, unless `joblib.parallel_config`
        says otherwise. The result does not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_channels_ : int
        The number of channels.
    n_features_in_ : int
        The same, for input with a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    mutual_information : The same as a function.
    CrossSampEnTransformer : Whether two channels have the same patterns, at any times.

    References
    ----------
    King et al., "Information sharing in the brain indexes consciousness in noncommunicative
    patients", Curr. Biol. 23 (2013), doi:10.1016/j.cub.2013.07.075.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import MutualInfoTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 3, 600))
    >>> X[:, 2] += X[:, 0]
    >>> information = MutualInfoTransformer().set_output(transform="pandas")
    >>> information.fit_transform(X).round(3)
       ch0-ch1_mi  ch0-ch2_mi  ch1-ch2_mi
    0         0.0       0.376         0.0
    """

    method: Method = "gaussian"
    _: KW_ONLY
    pairs: Pairs = None
    m: int = 3
    delay: int = 1
    log: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = {
        "method": one_of(Method),
        "pairs": pair_list,
        "m": whole(3, 6),  # at 2 every term is left out, and at 7 there are 25 million
        "log": flag,
    }

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        if given.method == "gaussian":
            return (_LogGaussian if given.log else _Gaussian).build(given.arguments, context)
        if given.log:
            raise ArgumentError(
                'log=True needs method="gaussian", since the symbolic form can be negative.'
            )
        return _Symbolic.build(given.arguments, context)


def mutual_information(
    u: ArrayLike,
    v: ArrayLike,
    method: Method = "gaussian",
    *,
    m: int = 3,
    delay: int = 1,
    log: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """Mutual information: the statistical dependence of two signals at the same time.

    The Gaussian form is -ln(1 - rho^2) / 2 for the Pearson correlation rho, and sees linear
    coupling. It is 0 if a signal is flat, and at most 13.8. The symbolic form is the weighted
    symbolic mutual information (wSMI): that of the two signals' ordinal patterns, without the terms
    of identical and of opposite patterns, which a common source would give. It can be negative.

    Parameters
    ----------
    u, v : array-like
        Two signals of one length, or equally many such along the other axes.
    method : {"gaussian", "symbolic"}, default="gaussian"
        Whether to compute the Gaussian form or the symbolic one.
    m : int, default=3
        For the symbolic form, the embedding dimension, from 3 to 6. The series should be several
        times m!^2 long.
    delay : int, default=1
        For the symbolic form, the time delay (lag) of an ordinal pattern, in samples.
    log : bool, default=False
        For the Gaussian form, whether to give ln(value + 0.01). The plain values are skewed, which
        suits linear models less well.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, use the times at which neither channel has one, or give NaN
        for the pairs of that channel.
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
        A float for two signals; otherwise an array with the shape of `u` less its time axis.

    See Also
    --------
    MutualInfoTransformer : The same as a transformer, for any pairs of channels.

    References
    ----------
    King et al., "Information sharing in the brain indexes consciousness in noncommunicative
    patients", Curr. Biol. 23 (2013), doi:10.1016/j.cub.2013.07.075.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import mutual_information
    >>> u, v = np.random.RandomState(0).standard_normal((2, 600))
    >>> round(mutual_information(u, u + v), 4)
    0.3823
    """
    return call_on_pair(MutualInfoTransformer, locals())
