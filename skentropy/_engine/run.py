"""Taking signals through a plan, in pieces that threads or a cluster share."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from .._arguments import MAX_LENGTH
from .._input import Signals
from .._input.pieces import check_ahead, check_length, divide
from .._plan.batch import PIECE_SAMPLES
from .._plan.plan import Plan
from .._plan.result import Problem, Result
from .._work import Work, start_work
from .job import Job, checking_if_slow

_SMALLEST_PIECE = 2**12
_CLUSTER_PIECE = 2**20
_LONGEST_FOR_A_WORKER = 2**24


class Settings(NamedTuple):
    """How to run a plan."""

    nan_policy: str
    n_jobs: int | None
    verbose: bool


def run(
    plan: Plan, signals: Signals, settings: Settings, label: str, uses_store: bool = False
) -> Result:
    """A row of outputs for each row of the input. `label` is that of the progress bar."""
    tasks, data_client = plan.tasks, signals.client()
    results = []
    with start_work(settings.n_jobs, settings.verbose, label, data_client) as work:
        for task in tasks:
            own = signals.with_auxiliary(plan.auxiliary).only(task.channels)
            job = Job(
                task.step,
                task.together,
                task.batch_size,
                own.naming,
                signals.policy(settings.nan_policy),
                uses_store,
            )
            with work.portion(1 / len(tasks)) as portion:
                found = _run_job(job, own, portion, data_client is not None)
            results.append(
                found if len(found.values) == own.n_rows else found.reshape(own.n_rows, -1)
            )
    result = plan.arrange(results)
    if signals.absent is not None:
        result.blank(plan.depend_on(signals.absent), Problem.NONE)
    return result


def _run_job(job: Job, signals: Signals, work: Work, is_on_cluster: bool) -> Result:
    """A row of results for each series, or for each row of the input if they go together."""
    streamed = job.together == 1 and job.step.streams
    check_length(signals, streamed)
    stream_above = _LONGEST_FOR_A_WORKER if is_on_cluster else PIECE_SAMPLES
    stream_above = stream_above if streamed else MAX_LENGTH
    size = _piece_size(signals, job.batch_size, work)
    pieces, streams = divide(signals, size, stream_above, job.nan_policy, job.together > 1)
    check = partial(check_ahead, signals, job.nan_policy)
    is_long = max(signals.lengths) > PIECE_SAMPLES
    if is_long:
        check()
    if len(pieces) == 1 and not (streams or is_on_cluster):  # there is nothing to gather
        return job.on_piece(pieces[0], work)
    sizes, lengths = [piece.size for piece in pieces], [stream.length for stream in streams]
    whole = sum(sizes) + sum(lengths)
    result = Result.missing(signals.n_series // job.together, job.step.width)
    rows = [piece.numbers[:: job.together] // job.together for piece in pieces]
    with work.portion(sum(sizes) / whole) as portion:
        into_result = partial(_put_each, result, rows, None if is_long else check)
        # A file may not be open to the workers, and one piece is better split from within.
        if is_on_cluster or (work.client and signals.in_memory and len(pieces) > 1):
            portion.spread(job.on_piece, [piece.detached() for piece in pieces], into_result)
        else:
            portion.map(job.on_piece, pieces, into_result, sizes)
    with work.portion(sum(lengths) / whole) as portion:
        into_result = partial(_put_each, result, [[stream.number] for stream in streams], None)
        portion.map(job.on_stream, streams, into_result, lengths)
    return result


def _put_each(
    result: Result, rows: list[Any], check: Callable[[], Any] | None, results: Iterable[Result]
) -> None:
    for own, found in zip(rows, checking_if_slow(results, len(rows), check), strict=True):
        result.put(own, found)


def _piece_size(signals: Signals, batch_size: int, work: Work) -> int:
    """A batch, or less if that gives all workers equal shares."""
    total = signals.size
    if total <= _SMALLEST_PIECE:
        return _SMALLEST_PIECE
    if work.client:
        return max(_SMALLEST_PIECE, min(_CLUSTER_PIECE, total // 16))
    if work.threads > 1:
        each = max(-(-total // (batch_size * work.threads)), 2)
        return max(_SMALLEST_PIECE, total // (each * work.threads))
    return batch_size
