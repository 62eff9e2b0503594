"""Run a benchmark, print its tables, and write them where the manual reads them."""

import argparse
import importlib
import os
from pathlib import Path

BENCHMARKS = {
    "speed": "times beside antropy, NeuroKit2, EntropyHub and mne-features",
    "papers": "the results of the three papers",
    "accuracy": "classification of the real recordings, and a search with and without Cached",
    "recordings": "over_time on a long table and on a file, and the latency of live use",
    "field": "seizures at other hospitals, faults on other rigs, and bearings that wear out",
    "scaling": "time and memory at ten times the rows, channels and length",
    "large": "out-of-core input, a long exact count, and a Dask cluster",
    "thresholds": 'where the kernels behind algorithm="auto" cross',
    "waits": "the first call, one live window, a search and the batches, beside an earlier commit",
}


def main():
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="\n".join(f"{name:<11}{about}" for name, about in BENCHMARKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("benchmark", choices=BENCHMARKS, nargs="?", default="speed")
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("SKENTROPY_TEST_DATA") or None,
        help="the folder of real recordings (default: SKENTROPY_TEST_DATA); simulated without it",
    )
    parser.add_argument(
        "--out", type=Path, default=Path("build/benchmarks"), help="`docs` updates the manual"
    )
    parser.add_argument("--only", nargs="+", metavar="PART", help="run only these parts")
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that it runs")
    options = parser.parse_args()

    # Set before NumPy loads, so that every contestant has one thread.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    parts = importlib.import_module(f"benchmarks.{options.benchmark}").PARTS
    if unknown := set(options.only or ()) - set(parts):
        parser.error(f"unknown parts {sorted(unknown)}; choose from {list(parts)}")
    for name in options.only or parts:
        parts[name](options)


if __name__ == "__main__":
    main()
