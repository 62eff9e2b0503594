"""What each column of a transformer means, as a table."""

import math
from typing import TYPE_CHECKING, Any

from .._arguments import refusal
from .._compose.meanings import describe, is_described
from .._plan.traits import Feature

if TYPE_CHECKING:
    import pandas as pd

_TYPES = {
    **dict.fromkeys(["channel", "partner", "measure"], object),
    "scale": "Int64",
    "band": object,
    **dict.fromkeys(["low", "high"], float),
    "envelope": bool,
    **dict.fromkeys(["node", "window", "segment"], "Int64"),
    **dict.fromkeys(["mode", "summary", "member", "pooled"], object),
    "baseline": bool,
}


def describe_features(transformer: Any) -> "pd.DataFrame":
    """Say what each column of a fitted transformer holds.

    The table is indexed by the names of the columns, so it joins with importances, coefficients or
    the transposed features. Use it rather than taking names apart.

    Parameters
    ----------
    transformer : fitted skentropy transformer, or FeatureUnion, Pipeline or ColumnTransformer
        For an `EntropySelector` the kept columns are described, and for an `EntropyClassifier`
        those of its `feature_importances_`. A column that another library's step makes, such as
        a principal component, has its name as its `measure`.

    Returns
    -------
    DataFrame
        A row for each column, with missing values, or False, for what does not apply.

        - `channel`, and `partner` for the second of a pair. They have the names that MNE or a
          DataFrame gave them, or else "ch0", "ch1" and so on.
        - `measure`, such as "sampen".
        - `scale`: the coarse-graining factor.
        - `band`: the name of a frequency band, wavelet band or wavelet packet. Its edges `low` and
          `high` are in Hz, or in cycles per sample if the sampling rate is unknown. Nested bands
          have their names joined, and the edges of the innermost.
        - `envelope`: whether the Hilbert envelope was measured.
        - `node` of `Hierarchical`, `window` of `Windowed`, `mode` of `Decomposed`, and `segment`
          of the classifier's shape columns.
        - `summary`: the statistic over windows, or "sum" over scales.
        - `member`: the name that a `FeatureUnion` put before the column's.
        - `pooled`: the statistic of `PoolChannels`.
        - `baseline`: whether `Baseline` has subtracted one.

    Examples
    --------
    >>> import numpy as np
    >>> from skentropy import DiffEnTransformer, describe_features
    >>> X = np.random.RandomState(0).standard_normal((4, 2, 500))
    >>> power = DiffEnTransformer("eeg", sfreq=100).fit(X)
    >>> describe_features(power)[["channel", "measure", "band", "low", "high"]].iloc[1:3]
                     channel measure   band  low  high
    feature
    ch0_diffen_theta     ch0  diffen  theta  4.0   8.0
    ch0_diffen_alpha     ch0  diffen  alpha  8.0  13.0
    """
    import pandas as pd

    has_columns = hasattr(transformer, "transform") or hasattr(transformer, "_describe")
    if isinstance(transformer, type) or not (has_columns and is_described(transformer)):
        allowed = (
            "a fitted skentropy transformer, or a union or pipeline that holds one; of a pipeline "
            "that ends in a model, pass pipeline[:-1]"
        )
        raise refusal("transformer", transformer, allowed)
    described = describe(transformer)
    has_names = hasattr(transformer, "get_feature_names_out")
    names = transformer.get_feature_names_out() if has_names else [f.name for f in described]
    index, rows = pd.Index(names, name="feature"), list(map(_facts, described))
    return pd.DataFrame(
        {
            name: pd.Series([row.get(name) for row in rows], index, kind)
            for name, kind in _TYPES.items()
        }
    )


def _facts(feature: Feature) -> dict[str, Any]:
    measure, traits, members = feature.meaning
    facts: dict[str, Any] = dict(zip(["channel", "partner"], feature.channels, strict=False))
    facts |= {"measure": measure, "member": "__".join(members) or None}
    facts |= {"envelope": False, "baseline": False}
    for kind in {trait.kind for trait in traits}:
        facts[kind] = _combined(kind, [trait.value for trait in traits if trait.kind == kind])
    if edges := [trait.edges for trait in traits if trait.edges]:
        facts["low"], facts["high"] = edges[0]
    return facts


def _combined(kind: str, values: list[Any]) -> Any:
    """One value for the traits of one kind, of which nested wrappers give several."""
    if kind == "scale":
        return math.prod(values)
    return "_".join(values) if isinstance(values[0], str) else values[0]
