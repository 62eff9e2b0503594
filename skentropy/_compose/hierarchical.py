"""Any measure on the tree of means and differences."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from .._arguments import Rule, whole
from .._plan.batch import Series
from .._plan.result import Problem, Result
from .._public import public
from .._work import Work
from .wrapper import WRAPPER_RULES, Wrapper


@public
class Hierarchical(Wrapper):
    """Any measure on each node of a tree that splits a series into slow and fast halves.

    A node's children are the half sums and the half differences of its pairs of samples. Nodes
    are numbered breadth first: `_node0` is the series, `_node1` its sums and `_node2` its
    differences. Whatever the measure takes from the amplitude comes from the original series; for
    a node that has been through a difference, classes and bins are centred on 0.

    Parameters
    ----------
    $measure
    levels : int, default=2
        The depth of the tree, at most 12. It has 2 ** (levels + 1) - 1 nodes.
    $wrapper

    Attributes
    ----------
    $scale_ $fitted

    See Also
    --------
    Multiscale : Means only, at any scales.
    WaveletBands : Smoother filters, and each band on its own amplitude.

    References
    ----------
    Jiang, Peng and Xu, J. Comput. Appl. Math. 236 (2011).

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import Hierarchical, SampEnTransformer
    >>> X = np.random.RandomState(0).standard_normal((1, 512))
    >>> Hierarchical(SampEnTransformer(), levels=1).fit_transform(X).round(3)
    array([[2.24 , 1.872, 1.773]])
    """

    _rules: ClassVar[dict[str, Rule]] = {**WRAPPER_RULES, "levels": whole(1, 12)}
    _parts_stand_alone = False

    def __init__(
        self,
        measure: Any,
        levels: int = 2,
        *,
        nan_policy: str | None = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.measure = measure
        self.levels = levels
        self.nan_policy = nan_policy
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _parts(self) -> list[str]:
        return [f"node{node}" for node in range(2 ** (self.levels + 1) - 1)]

    def _evaluate(self, series: Series, work: Work) -> Result:
        rows, width = len(series) // series.shifts, self.measure._n_columns()
        nodes = series.values[np.newaxis]  # (node, series, time)
        results = []
        for level, portion in work.in_turn(range(self.levels + 1), self.levels + 1):
            if series.length >> level < 2:
                results.append(Result.missing(rows, 2**level * width, Problem.TOO_SHORT))
                continue
            nodes = _children(nodes) if level else nodes
            found = self.measure._evaluate(_as_series(nodes, series), portion)
            by_row = (array.reshape(-1, rows, width).swapaxes(0, 1) for array in found)
            results.append(Result(*by_row).reshape(rows, -1))
        return Result.join(results, 1)

    def _min_length(self, stretch: int = 1) -> int:
        return self.measure._min_length(stretch) << self.levels

    def _length_advice(self, length: int) -> str:
        deepest = (length // self.measure._min_length()).bit_length() - 1
        usable = f"the deepest usable level is {deepest}" if deepest >= 0 else "no level is usable"
        return f"{usable}, and levels={self.levels} needs {self._min_length():,} samples"


def _children(nodes: np.ndarray) -> np.ndarray:
    end = nodes.shape[2] // 2 * 2
    even, odd = nodes[:, :, 0:end:2], nodes[:, :, 1:end:2]
    return np.stack([(even + odd) / 2, (even - odd) / 2], axis=1).reshape(-1, *even.shape[1:])


def _as_series(nodes: np.ndarray, root: Series) -> Series:
    node_of, row_of = np.divmod(np.arange(len(nodes) * len(root)), len(root))
    series = root.derive(nodes.reshape(-1, nodes.shape[2]), row_of)
    # A difference has lost the offset, so classes about the original mean would depend on it.
    return replace(series, amplitude=series.amplitude.centred(node_of > 0))
