"""What the columns of a fitted transformer hold, through scikit-learn's containers too."""

from typing import Any

from sklearn.pipeline import Pipeline

from .._plan.traits import Feature, Meaning
from .unions import has_own_transform, is_union, named_members


def describe(features: Any) -> list[Feature]:
    """What each column holds. Of a column that is not ours, only the name is known."""
    if is_union(features):
        members = named_members(features)
        return [each for name, own, _ in members for each in _within(name, describe(own))]
    if hasattr(features, "_describe") and not has_own_transform(features):
        return features._describe()
    names = features.get_feature_names_out()
    described = [Feature(Meaning(str(name))) for name in names]
    if isinstance(features, Pipeline):  # later steps, such as a scaler, keep the names of columns
        known = {name: each for _, step in features.steps for name, each in _by_name(step)}
        return [known.get(name, plain) for name, plain in zip(names, described, strict=True)]
    for name, own, _ in getattr(features, "transformers_", ()):  # of a ColumnTransformer
        places = features.output_indices_[name]
        if is_described(own) and places.start < places.stop:
            shown = name if features.verbose_feature_names_out else None
            described[places] = _within(shown, describe(own))
    if hasattr(features, "_describe") and len(inherited := features._describe()) == len(names):
        return inherited
    return described


def is_described(transformer: Any) -> bool:
    """Whether it is ours, or one of scikit-learn's containers that holds one of ours."""
    held = [
        getattr(transformer, name, ()) for name in ("steps", "transformer_list", "transformers")
    ]
    inner = [step[1] for steps in held for step in steps]
    return hasattr(transformer, "_describe") or any(map(is_described, inner))


def _within(member: str | None, described: list[Feature]) -> list[Feature]:
    return [Feature(meaning.within(member), channels) for meaning, channels in described]


def _by_name(step: Any) -> list[tuple[str, Feature]]:
    if not is_described(step):
        return []
    return list(zip(step.get_feature_names_out(), describe(step), strict=True))
