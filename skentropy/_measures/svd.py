"""SVD entropy."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import MAX_M, NanPolicy, Rule, whole
from .._base import MeasureTransformer, call
from .._kernels.singular import singular_values
from .._kernels.triangles import fold_templates
from .._plan.batch import Batch
from .._work import Work
from .histograms import Histogram, map_stretches


@dataclass(frozen=True, kw_only=True)
class _SVDEntropy(Histogram):
    m: int
    delay: int

    label = "svden"

    @property
    def template_length(self) -> int:
        return self.m

    def tally(self, batch: Batch, work: Work) -> np.ndarray:
        def fold(stretch: Batch) -> np.ndarray:
            triangles = np.zeros((len(stretch.values), self.m, self.m))
            fold_templates(stretch.values, stretch.gaps, stretch.delay, triangles)
            return triangles

        found = map_stretches(batch, self.m, fold, work, list)
        return singular_values(found[0] if len(found) == 1 else np.hstack(found), batch.values)


@dataclass(eq=False, repr=False)
class SVDEnTransformer(MeasureTransformer):
    """SVD entropy: the entropy of the singular values of a signal's delay embedding.

    The delay embedding is the matrix whose rows are the templates (embedding vectors) of m samples,
    `delay` apart. The value is the Shannon entropy, -sum(p ln p), of its singular values,
    normalised to add up to 1. The mean is not removed, so an offset changes the value.

    The column is `svden`.

    Parameters
    ----------
    m : int, default=3
        The embedding dimension, at least 2.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
    svd_entropy : The same as a function.
    SpectralEnTransformer : The same for the power spectrum.

    References
    ----------
    Roberts, Penny and Rezek, "Temporal and spatial complexity measures for electroencephalogram
    based brain-computer interfacing", Med. Biol. Eng. Comput. 37 (1999).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import SVDEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((2, 600))
    >>> SVDEnTransformer().fit_transform(X).round(3)
    array([[1.098],
           [1.098]])
    """

    m: int = 3
    _: KW_ONLY
    delay: int = 1
    normalize: bool = False
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _measure = _SVDEntropy
    _function = "svd_entropy"
    _rules: ClassVar[dict[str, Rule]] = {"m": whole(2, MAX_M)}


def svd_entropy(
    x: ArrayLike,
    m: int = 3,
    *,
    delay: int = 1,
    normalize: bool = False,
    nan_policy: NanPolicy = "raise",
    n_jobs: int | None = None,
    verbose: bool = False,
    axis: int = -1,
) -> Any:
    """SVD entropy: the entropy of the singular values of a signal's delay embedding.

    The delay embedding is the matrix whose rows are the templates (embedding vectors) of m samples,
    `delay` apart. The value is the Shannon entropy, -sum(p ln p), of its singular values,
    normalised to add up to 1. The mean is not removed, so an offset changes the value.

    Parameters
    ----------
    x : array-like
        One signal, or several along the other axes. A list may hold signals of different lengths.
    m : int, default=3
        The embedding dimension, at least 2.
    delay : int, default=1
        The time delay (lag) between the coordinates of a template, in samples.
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
    SVDEnTransformer : The same as a transformer.

    References
    ----------
    Roberts, Penny and Rezek, "Temporal and spatial complexity measures for electroencephalogram
    based brain-computer interfacing", Med. Biol. Eng. Comput. 37 (1999).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import svd_entropy
    >>> x = np.random.RandomState(0).standard_normal(600)
    >>> round(svd_entropy(x), 4)
    1.0984
    """
    return call(SVDEnTransformer, locals())
