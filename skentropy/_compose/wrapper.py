"""What the wrappers share: their `measure`, which may be a union, and its settings."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from sklearn.pipeline import FeatureUnion

from .._arguments import ArgumentError, Rule, choice, job_count, number, refusal
from .._base import EntropyTransformer, Given
from .._engine.run import Settings
from .._plan.context import Context
from .._plan.plan import check_width
from .._plan.split import Part, Split
from .._plan.step import Step
from .._plan.union import Union, Weighted
from .cached import Cached
from .members import named_members


def given_measure(name: str, value: Any) -> Given:
    """The rule for a measure, a wrapper, or a `FeatureUnion` of those."""
    if isinstance(value, EntropyTransformer):
        return Given.of(value)
    if isinstance(value, FeatureUnion) and (members := named_members(value)):
        own = tuple(
            (
                f"{label}__" * value.verbose_feature_names_out,
                given_measure(name, member),
                number(-1e300)("transformer_weights", weight),
            )
            for label, member, weight in members
        )
        return Given(_FeatureUnion, {"members": own, "n_jobs": job_count("n_jobs", value.n_jobs)})
    if isinstance(value, Cached):
        raise ArgumentError("Cached cannot go inside a wrapper. Put it around the outermost one.")
    allowed = (
        "an instance of a skentropy measure or wrapper, such as SampEnTransformer() or "
        "FunctionMeasure(your_function), or a FeatureUnion of them"
    )
    raise refusal(name, value, allowed)


WRAPPER_RULES: dict[str, Rule] = {
    "measure": given_measure,
    "nan_policy": choice(None, "raise", "omit", "propagate"),
}


class Wrapper(EntropyTransformer):
    """Gives the columns of `measure` for each of its parts, part by part."""

    _rules: ClassVar[dict[str, Rule]] = WRAPPER_RULES

    @classmethod
    def _settings(cls, given: Given) -> Settings:
        inner = given.measure.settings()
        if inner.nan_policy != "raise" and given.nan_policy not in (None, inner.nan_policy):
            raise ArgumentError(
                f"{cls.__name__} has nan_policy={given.nan_policy!r}, but its measure has "
                f"nan_policy={inner.nan_policy!r}. Set it on one of them."
            )
        policy, n_jobs = given.nan_policy or inner.nan_policy, given.n_jobs or inner.n_jobs
        return Settings(policy, n_jobs, given.verbose or inner.verbose)


def on_each(parts: Sequence[Part], measure: Given, context: Context) -> Step:
    """`measure` on each part in turn."""
    built: dict[Context, Step] = {}
    splits = []
    for part in parts:
        inside = context.inside(part)
        if inside not in built:
            built[inside] = measure.build(inside)
            check_width(len(parts) * built[inside].width)
        splits.append(Split(part, built[inside]))
    return Union.of(splits)


class _FeatureUnion:
    """Stands for scikit-learn's class as the kind of a `Given`."""

    @classmethod
    def _settings(cls, given: Given) -> Settings:
        inner: list[Settings] = [member.settings() for _, member, _ in given.members]
        policies = {own.nan_policy for own in inner} - {"raise"}
        if len(policies) > 1:
            raise ArgumentError(
                'One member of the union has nan_policy="omit" and another "propagate", but under '
                "a wrapper they share their series. Set nan_policy on the wrapper alone."
            )
        n_jobs = _first([*(own.n_jobs for own in inner), given.n_jobs])
        return Settings(_first(policies) or "raise", n_jobs, any(own.verbose for own in inner))

    @classmethod
    def _step(cls, given: Given, context: Context) -> Step:
        steps = [(member.build(context), weight) for _, member, weight in given.members]
        weighted = tuple(step if weight == 1 else Weighted(step, weight) for step, weight in steps)
        union = Union(weighted, tuple(prefix for prefix, _, _ in given.members))
        if (
            not any(union.prefixes)
            and len({(c.name, c.channels) for c in union.columns}) < union.width
        ):
            raise ArgumentError(
                "Members of the union give columns of the same name. Set its "
                "verbose_feature_names_out=True."
            )
        return union


def _first(values: Iterable[Any]) -> Any:
    return next(filter(None, values), None)
