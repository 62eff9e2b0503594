"""Any measure on the tree of means and differences."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from .._arguments import NanPolicy, Rule, whole
from .._base import Given
from .._plan.batch import Batch
from .._plan.context import Context
from .._plan.split import Part
from .._plan.step import Step
from .._plan.traits import Trait
from .._work import Work
from .wrapper import WRAPPER_RULES, Wrapper, on_each


@dataclass(frozen=True)
class _Node(Part):
    number: int  # breadth first, so that the children of n are 2 n + 1 and 2 n + 2

    wrapper = "Hierarchical"

    @property
    def trait(self) -> Trait:
        return Trait.numbered("node", self.number)

    @property
    def stands_alone(self) -> bool:
        return False

    @property
    def _level(self) -> int:
        return (self.number + 1).bit_length() - 1

    @property
    def spacing(self) -> int:
        return 2**self._level

    def make(self, batch: Batch, work: Work) -> Batch:
        # A difference has lost the offset, so classes about the original mean would depend on it.
        has_difference = self.number + 1 > self.spacing
        node = batch.derive(_samples(self.number, batch))
        return node.but(adjusted=node.amplitude.centred()) if has_difference else node

    def length_advice(self, inner: Step, length: int) -> str:
        deepest = (length // inner.min_length()).bit_length() - 1
        usable = f"the deepest usable level is {deepest}" if deepest >= 0 else "no level is usable"
        return f"{usable}, and level {self._level} needs {self.min_length(inner, 1):,} samples"


def _samples(node: int, batch: Batch) -> np.ndarray:
    if node == 0:
        return batch.values
    number = (node - 1) // 2
    parent = batch.shared((_Node, number), lambda: _samples(number, batch))
    end = parent.shape[1] // 2 * 2
    even, odd = parent[:, 0:end:2], parent[:, 1:end:2]
    return (even + odd if node % 2 else even - odd) / 2


@dataclass(eq=False, repr=False)
class Hierarchical(Wrapper):
    """Hierarchical entropy: a measure of the low- and high-frequency components of a series.

    The hierarchical decomposition is a binary tree. A node y has the low-frequency child
    (y[2i] + y[2i + 1]) / 2 and the high-frequency child (y[2i] - y[2i + 1]) / 2, as in a Haar
    wavelet packet transform. Nodes are numbered breadth first: `_node0` is the series, `_node1`
    its pairwise means and `_node2` its pairwise differences.

    The measure's tolerance, amplitude classes or bins come from the original series. For a node
    that has been through a difference, the classes and bins are centred on 0.

    Parameters
    ----------
    measure : skentropy transformer or FeatureUnion of them
        What to compute: any measure, another wrapper, or a union. It is not modified.
    levels : int, default=2
        The depth of the tree, at most 12. It has 2 ** (levels + 1) - 1 nodes.
    nan_policy : {"raise", "omit", "propagate"}, default=None
        What to do with gaps. None follows `measure`.
    n_jobs : int, default=None
        The number of threads; -1 means all cores. None follows `measure`.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    scale_ : ndarray of shape (n_channels,)
        With `r_mode="fitted"`, the root of the mean variance of the training series.
    n_channels_ : int
        The number of channels; 1 for input without a channel axis.
    n_features_in_ : int
        The length of the rows of a 2-D `X`, or the number of channels if there is a channel axis.
    feature_names_in_ : ndarray of str
        The column names, if `X` was a DataFrame whose columns are named by strings.

    See Also
    --------
    Multiscale : Coarse-graining by means only, at any scale factors.
    WaveletBands : Smoother filters, and each band has its own standard deviation.

    References
    ----------
    Jiang, Peng and Xu, "Hierarchical entropy analysis for biological signals", J. Comput. Appl.
    Math. 236, 728-742 (2011), doi:10.1016/j.cam.2011.06.007.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import Hierarchical, SampEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 512))
    >>> Hierarchical(SampEnTransformer(), levels=1).fit_transform(X).round(3)
    array([[2.24 , 1.872, 1.773]])
    """

    measure: Any
    levels: int = 2
    _: KW_ONLY
    nan_policy: NanPolicy | None = None
    n_jobs: int | None = None
    verbose: bool = False

    _rules: ClassVar[dict[str, Rule]] = WRAPPER_RULES | {"levels": whole(1, 12)}

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        nodes = [_Node(number) for number in range(2 ** (given.levels + 1) - 1)]
        return on_each(nodes, given.measure, context)
