"""A wide set of features for any signal."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._arguments import NanPolicy
from .._base import EntropyTransformer, Given
from .._compose.wrapper import given_measure
from .._engine.report import one_report, tell
from .._input import read_rows
from .._measures.bands import name_ranges
from .._plan.context import Context
from .._plan.result import Problem, Result
from .._plan.step import Adjusted, Column, Step
from .._plan.traits import Meaning, Trait
from .._warnings import SuspectEntropyWarning
from .recipe import WAVELET_BANDS, recipe

_SHORTEST, _LONGEST = 64, 2**16


@dataclass(eq=False, repr=False)
class EntropyBank(EntropyTransformer):
    """A wide set of entropy features for any kind of signal, with nothing to tune.

    For each channel it has about 200 columns, and fewer for short rows:

    - Differential entropy, which is the log band power, is taken in quarter-octave bands and in 64
      equally wide ones, as in `diffen_8-9.514Hz`.
    - Permutation, weighted permutation, slope, dispersion, spectral and sample entropy are named
      `permen`, `weighted__permen`, `slopeen`, `dispen`, `spectralen` and `sampen`. Each is taken of
      the signal, of its coarse-grained series at scale factors 2 to 16 (`_scale4`), of its wavelet
      bands (`_D2_16-32Hz`) and of its Hilbert envelope (`_envelope`).
    - The log relative power of the envelope spectrum, which shows amplitude modulation, is taken in
      half-octave bands, as in `reldiffen_2-2.828Hz_envelope`.

    For pairs of channels it has `logmi`, the log of their mutual information in each wavelet band.

    `fit` chooses the columns from the number of channels and the length of the shortest row. It
    learns no amplitude, so one bad row cannot harm another, and `Cached` serves all folds. A flat
    channel has no differential entropy.

    Rows should have at least 64 samples. Later rows should be as long as those of `fit`, since
    entropy depends on the length. A 2-D array of another width is refused. In a list or a 3-D
    array, rows of another length are measured, with a warning. Below 60% of the length of the
    shortest fitted row, some columns may be NaN.

    Up to 23 channels, all pairs are taken, and beyond that at most 256 pairs of channels that are
    near each other in the input. Beyond 64 channels, each gets about 40 columns, so that no input
    of up to 256 channels gives more than 17,000.

    Parameters
    ----------
    sfreq : float, default=None
        The sampling rate in Hz, which only names the columns. None takes it from MNE input; for
        other input, frequencies are then in cycles per sample.
    nan_policy : {"raise", "omit", "propagate"}, default="raise"
        What to do with gaps: raise, leave out each template that touches one, or give NaN for
        that series. For spectra and envelopes, "omit" bridges gaps as `FrequencyBands` describes.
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
    EntropySelector : Keeps the best columns, and computes only those.
    make_entropy_features : A small set whose arguments can be searched.

    Examples
    --------
    >>> from skentropy import EntropyBank
    >>> from skentropy.datasets import make_bearing_faults
    >>> X, y = make_bearing_faults(8, random_state=0)
    >>> bank = EntropyBank(sfreq=12_000)
    >>> bank.fit_transform(X).shape
    (8, 201)
    >>> bank.get_feature_names_out()[[17, 111, 146]].tolist()
    ['diffen_530.3-630.7Hz', 'permen_scale4', 'permen_D2_1500-3000Hz']
    """

    _: KW_ONLY
    sfreq: float | None = None
    nan_policy: NanPolicy = "raise"
    n_jobs: int | None = None
    verbose: bool = False

    _uses_mne_names = True

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        length = _planned_length(context.length or 0)
        n_fitted, in_hz = context.n_pooled or context.n_channels, context.sfreq is not None
        features = recipe(length, context.n_channels, n_fitted, context.rate, in_hz)
        # Spectral entropy by itself refuses "omit". Here it bridges gaps like the other spectra.
        step = given_measure("features", features).build(context._replace(nan_policy="propagate"))
        return _Bank(step, in_hz)

    def fit(self, X: Any, y: Any = None) -> "EntropyBank":
        """Check the arguments and the data, and choose the columns for the shortest row.

        Parameters
        ----------
        X : array-like of shape (n_series, n_times) or (n_series, n_channels, n_times), or list
            The signals. The items of a list may differ in length.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted transformer.
        """
        with one_report():
            super().fit(X, y)
            if _costs_columns(self._length or 0, int(self._longest)):
                self._name_short_row(X)
        return self

    def _name_short_row(self, X: Any) -> None:
        signals = read_rows(X, self._function)
        lengths = np.array(list(map(signals.length_of, range(signals.n_series))))
        typical = int(np.median(lengths[lengths > 0]))
        if _costs_columns(self._length or 0, typical):
            row, channel = divmod(int(np.argmax(lengths == self._length)), signals.n_channels)
            tell(
                "The bank chooses its columns for the shortest series, at "
                f"{signals.naming.place(row, channel)}which has {self._length:,} samples. The "
                f"median length, {typical:,}, would allow more. Leave the short rows out of fit.",
                SuspectEntropyWarning,
            )


def _costs_columns(shortest: int, usual: int) -> bool:
    """Whether a row is far shorter than the usual ones, and so gives them all fewer columns."""
    return 2 * shortest <= usual and _planned_length(shortest) < _planned_length(usual)


def _planned_length(shortest: int) -> int:
    """A power of two, so that the folds of ragged rows nearly always get the same columns.

    It is rounded up from just below, so that 1,024 samples with a gap at their end count as 1,024.
    """
    length = min(max(shortest + shortest // 8, _SHORTEST), _LONGEST)
    return 1 << length.bit_length() - 1


@dataclass(frozen=True)
class _Bank(Adjusted):
    """Names wavelet bands by their frequencies too, and doubts only the measures of the signal.

    A few spikes may well fill a band or an envelope, as heart beats do. The value then tells of
    the signal, and the user has no r or m to change.
    """

    in_hz: bool

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(c._replace(meaning=self._renamed(c.meaning)) for c in self.inner.columns)

    def _renamed(self, meaning: Meaning) -> Meaning:
        traits = map(_with_frequencies, meaning.traits) if self.in_hz else meaning.traits
        # The recipe's one named member is a measure of its own, weighted permutation entropy.
        return Meaning(meaning._replace(traits=()).name, tuple(traits))

    @property
    def width(self) -> int:
        return self.inner.width

    @cached_property
    def _is_of_a_part(self) -> np.ndarray:
        return np.array([bool(column.meaning.traits) for column in self.inner.columns])

    def adjust(self, result: Result) -> Result:
        result.problems[(result.problems < Problem.ROUNDING_NOISE) & self._is_of_a_part] = 0
        return result

    def _keep(self, columns: Sequence[int]) -> Step:
        return _Bank(self.inner.keep(columns), self.in_hz)


def _with_frequencies(trait: Trait) -> Trait:
    if trait.edges is None or trait.value not in WAVELET_BANDS:
        return trait
    (frequencies,) = name_ranges([trait.edges], in_hz=True)
    return trait._replace(suffix=f"{trait.suffix}_{frequencies}")
