"""A set of features to start from."""

from typing import Any

from sklearn.pipeline import FeatureUnion

from .._arguments import NanPolicy
from .._compose.multiscale import Multiscale, Scales
from .._compose.multiscale_entropy import MultiscaleEntropy
from .._measures.dispersion import DispEnTransformer
from .._measures.permutation import PermEnTransformer


def make_entropy_features(
    scales: Scales = 10, *, nan_policy: NanPolicy = "raise", n_jobs: int | None = None
) -> FeatureUnion:
    """A small set of four multiscale measures, whose parameters can be searched.

    - `relative` is sample entropy with a tolerance relative to each series' standard deviation, so
      it measures regularity regardless of amplitude.
    - `fitted` is sample entropy with one tolerance for all series, so it reflects amplitude too.
    - `dispersion` is refined composite dispersion entropy, which is stable at coarse scales.
    - `permutation` is permutation entropy with the embedding dimension m=4. It counts ordinal
      patterns, so it is robust to artefacts.

    Each is taken of the coarse-grained signal at every scale factor. A series should be at least
    100 times as long as the largest scale factor.

    Parameters
    ----------
    scales : int or sequence of int, default=10
        The scales; an integer means 1 up to it.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What each measure does with gaps.
    n_jobs : int, default=None
        The number of threads for each measure; -1 means all cores.

    Returns
    -------
    FeatureUnion
        It has the four steps named above, so that `relative__m`, say, can be searched.

    Examples
    --------
    >>> from skentropy import make_entropy_features
    >>> from skentropy.datasets import make_bearing_faults
    >>> X, y = make_bearing_faults(8, random_state=0)
    >>> make_entropy_features().fit_transform(X).shape
    (8, 40)
    """
    shared: dict[str, Any] = {"nan_policy": nan_policy, "n_jobs": n_jobs}
    dispersion = Multiscale(DispEnTransformer(), scales, scheme="refined_composite", **shared)
    return FeatureUnion(
        [
            ("relative", MultiscaleEntropy(scales, **shared)),
            ("fitted", MultiscaleEntropy(scales, r_mode="fitted", **shared)),
            ("dispersion", dispersion),
            ("permutation", Multiscale(PermEnTransformer(m=4), scales, **shared)),
        ]
    )
