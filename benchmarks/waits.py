"""Where users wait, beside an earlier commit: the first call, a live window, a search and batches.

Each version of the library runs in a process of its own, and the two take turns. The variable
BENCHMARK_COMMIT names the earlier one. Outside a git checkout, only the present code is timed.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path

import numpy as np

from .output import duration, ratio, write_table
from .waits_work import BANK_ROWS, LIVE_BATCH, PEER_ROWS, SAMPLE_ROWS

ROOT = Path(__file__).parents[1]
COMMIT = os.environ.get("BENCHMARK_COMMIT", "b214d8a")
HEADER = ["Work", "Now", f"At {COMMIT}", "Times as fast (range)"]
_exported = tempfile.TemporaryDirectory()


@cache
def versions():
    """The folders that hold the present library and, if git has it, the earlier one."""
    try:
        command = ["git", "archive", COMMIT, "skentropy"]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        print(f"git cannot export the commit {COMMIT} here, so nothing is compared with it.")
        return [ROOT]
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(_exported.name, filter="data")
    return [ROOT, Path(_exported.name)]


@contextmanager
def process(options, folder, **environment):
    """A function that has the library in `folder` do a piece of work, and gives its seconds."""
    settings = json.dumps(
        {"data": options.data and str(options.data.resolve()), "quick": options.quick}
    )
    with subprocess.Popen(
        [sys.executable, "-m", "benchmarks.waits_work", settings],
        cwd=folder,  # which comes first on the path
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as child:

        def ask(*work):
            print(json.dumps(work), file=child.stdin, flush=True)
            return float(child.stdout.readline())

        yield ask


@contextmanager
def contest(options, rounds):
    """A function that times pieces of work in turn, and gives seconds as (work, version, round)."""
    with ExitStack() as running:
        askers = [running.enter_context(process(options, folder)) for folder in versions()]

        def race(*works):
            turns = range(1 if options.quick else rounds)
            times = [[[ask(*work) for ask in askers] for work in works] for _ in turns]
            return np.moveaxis(times, 0, -1)

        yield race


def cells(times):
    """Those under HEADER, after the first, from seconds as (version, round)."""
    now, *earlier = times
    if not earlier:
        return [duration(np.median(now)), "", ""]
    return [duration(np.median(now)), duration(np.median(earlier[0])), ratio(earlier[0] / now)]


def first_call(options):
    def from_nothing(folder):
        with (
            tempfile.TemporaryDirectory() as empty,
            process(options, folder, NUMBA_CACHE_DIR=empty) as ask,
        ):
            return np.cumsum([ask("first", "sample"), ask("first", "bank")])

    rounds = [list(map(from_nothing, versions())) for _ in range(1 if options.quick else 3)]
    labels = ["The first `sample_entropy`", "That, and then the first `EntropyBank`"]
    rows = [[label, *cells(own)] for label, own in zip(labels, np.transpose(rounds), strict=True)]
    write_table(options, "waits_first", HEADER, rows)


def live(options):
    with contest(options, 15) as race:
        alone, together = race(("live", 1), ("live", LIVE_BATCH))
    share = together / LIVE_BATCH
    overhead = [*map(ratio, alone / share), ""][:2]
    rows = [
        ["One window", *cells(alone)],
        [f"Its share of a batch of {LIVE_BATCH}", *cells(share)],
        ["The first over the second", *overhead, ""],
    ]
    write_table(options, "waits_live", HEADER, rows)


def search(options):
    with contest(options, 2) as race:
        times = race(("search", 3, True), ("search", 3, False), ("search", 1, True))
    labels = ["Nine candidates, with a seed", "Nine candidates, without a seed", "One candidate"]
    rows = [[label, *cells(own)] for label, own in zip(labels, times, strict=True)]
    write_table(options, "waits_search", HEADER, rows)


def batches(options):
    works = {
        f"Sample entropy, rows of {length:,}, {kind}": ("sample", length, kind)
        for length, kind in SAMPLE_ROWS
    } | {f"The bank, {shape}": ("bank", shape) for shape in BANK_ROWS}
    with contest(options, 9) as race:
        rows = [[label, *cells(*race(work))] for label, work in works.items()]
    write_table(options, "waits_batches", HEADER, rows)


def beside_peers(options):
    rows = []
    with contest(options, 7) as race:
        for label in PEER_ROWS:
            ours, theirs = race(("ours", label), ("peer", label))
            rows.append([label, *cells(ours), ratio(theirs[0] / ours[0])])
    write_table(options, "waits_peers", [*HEADER, "Times as fast as the peer"], rows)


PARTS = {
    "first": first_call,
    "live": live,
    "search": search,
    "batches": batches,
    "peers": beside_peers,
}
