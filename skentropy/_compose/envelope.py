"""Any measure on the Hilbert envelope."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from .._arguments import NanPolicy
from .._base import Given
from .._measures.bridge import with_gaps
from .._measures.envelopes import hilbert_envelope
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.split import Part
from .._plan.step import Step
from .._plan.traits import Trait
from .._work import Work
from .wrapper import Wrapper, on_each


@dataclass(frozen=True)
class _Envelope(Part):
    wrapper = "Envelope"

    @property
    def trait(self) -> Trait:
        return Trait("envelope", True, "envelope")

    def make(self, batch: Batch, work: Work) -> Batch:
        return batch.afresh(with_gaps(batch.in_blocks(batch.length, hilbert_envelope), batch))


@dataclass(eq=False, repr=False)
class Envelope(Wrapper):
    """Apply a measure to the Hilbert envelope, which is the signal's instantaneous amplitude.

    The envelope is the modulus of the analytic signal, after the mean is removed. It shows
    amplitude modulation, such as the repeated impacts of a damaged bearing. It is treated as a new
    series, with its own standard deviation (SD). The column names are those of the measure,
    followed by `_envelope`. Under `nan_policy="omit"`, gaps are interpolated for the Hilbert
    transform and then put back, as `FrequencyBands` describes.

    Parameters
    ----------
    measure : skentropy transformer or FeatureUnion of them
        What to compute: any measure, another wrapper, or a union. It is not modified.
    nan_policy : {"raise", "omit", "propagate"}, default=None
        What to do with gaps. None follows `measure`.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None follows `measure`.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels,)
        With `r_mode="fitted"`, the SD of the envelopes that `fit` saw, as the root of their mean
        variance.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    FrequencyBands : Around `Envelope`, gives the envelope of each band.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import Envelope, PermEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 600))
    >>> Envelope(PermEnTransformer()).fit_transform(X).round(3)
    array([[1.769]])
    """

    measure: Any
    _: KW_ONLY
    nan_policy: NanPolicy | None = None
    n_jobs: int | None = None
    verbose: bool = False

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        return on_each([_Envelope()], given.measure, context)
