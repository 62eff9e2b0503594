"""What the wrappers share: their `measure`, which may be a union, and its settings."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from sklearn.pipeline import FeatureUnion

from .._arguments import MAX_PARTS, ArgumentError, Rule, choice, job_count, number, refusal
from .._base import EntropyTransformer, Given
from .._engine.run import Settings
from .._plan.context import Context
from .._plan.plan import check_width
from .._plan.split import Part, Split
from .._plan.step import Step
from .._plan.union import Union, Weighted
from .holder import Holder
from .unions import has_own_transform, named_members

# Each part and each measure of a plan takes time to build and to run, however small the input.
_MOST_STEPS, _MOST_STEPS_IN_VAIN = 2**18, 2**15


def given_measure(name: str, value: Any) -> Given:
    """The rule for a measure, a wrapper, or a `FeatureUnion` of those."""
    if isinstance(value, EntropyTransformer | FeatureUnion) and has_own_transform(value):
        raise ArgumentError(
            f"{type(value).__name__} overrides transform, which a wrapper cannot call on the parts "
            "of a series. Write it as a function of one series, and wrap that in FunctionMeasure."
        )
    if isinstance(value, EntropyTransformer):
        return Given.of(value)
    if isinstance(value, FeatureUnion) and (members := named_members(value)):
        names, transformers, weights = zip(*members, strict=True)
        arguments = {
            "names": names if value.verbose_feature_names_out else (),
            "members": tuple(given_measure(name, member) for member in transformers),
            "weights": tuple(number(-1e300)("transformer_weights", each) for each in weights),
            "n_jobs": job_count("n_jobs", value.n_jobs),
        }
        return Given(_FeatureUnion, arguments)
    if isinstance(value, Holder):
        raise ArgumentError(
            f"{type(value).__name__} cannot go inside a wrapper. Put it around the outermost one."
        )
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
    if len(parts) > MAX_PARTS:
        raise ArgumentError(
            f"{parts[0].wrapper} would split each series into {len(parts):,} parts, and the limit "
            f"is {MAX_PARTS:,}. Ask for fewer."
        )
    built: dict[Context, Step] = {}
    splits: list[Step] = []
    for part in parts:
        inside = context.inside(part)
        if inside not in built:
            built[inside] = measure.build(inside)
            check_width(len(parts) * built[inside].width)
        if not splits:  # the first part shows the size, before the time is spent on the others
            _check_size(parts, built[inside], inside.length)
        splits.append(Split(part, built[inside]))
    return Union.of(splits)


def _count_steps(step: Step) -> int:
    is_work = isinstance(step, Split) or not step.children
    return is_work + sum(map(_count_steps, step.children))


def _check_size(parts: Sequence[Part], inner: Step, length: int | None) -> None:
    """`length` is that of a part, where `fit` knows it."""
    steps = len(parts) * (1 + _count_steps(inner))
    if steps <= _MOST_STEPS_IN_VAIN:
        return
    is_in_vain = length is not None and length < inner.min_length()
    if is_in_vain or steps > _MOST_STEPS:
        raise ArgumentError(
            f"{parts[0].wrapper} and what it wraps would compute {steps:,} parts and measures for "
            f"each series. The limit is {_MOST_STEPS:,}, or {_MOST_STEPS_IN_VAIN:,} if the series "
            "are too short for some of them. Ask for fewer levels, scales or bands, or wrap fewer "
            "measures."
        )


class _FeatureUnion:
    """Stands for scikit-learn's class as the kind of a `Given`."""

    @classmethod
    def _settings(cls, given: Given) -> Settings:
        inner: list[Settings] = [member.settings() for member in given.members]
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
        steps = zip((member.build(context) for member in given.members), given.weights, strict=True)
        weighted = tuple(step if weight == 1 else Weighted(step, weight) for step, weight in steps)
        union = Union(weighted, given.names)
        if (
            not union.names
            and len({(c.meaning.name, c.channels) for c in union.columns}) < union.width
        ):
            raise ArgumentError(
                "Members of the union give columns of the same name. Set its "
                "verbose_feature_names_out=True."
            )
        return union


def _first(values: Iterable[Any]) -> Any:
    return next(filter(None, values), None)
