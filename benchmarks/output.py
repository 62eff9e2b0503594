"""Tables and plots, printed and written under the output folder."""

import platform
from importlib.metadata import distributions, version
from pathlib import Path

import joblib
import numpy as np
from llvmlite import binding

# Each benchmark has one page, which names the machine and these versions once.
OTHER_PACKAGES = {
    "speed": ("scipy", "antropy", "NeuroKit2", "EntropyHub", "mne-features", "ordpy"),
    "accuracy": ("aeon", "pycatch22"),
    "recordings": ("pandas", "antropy"),
    "large": ("distributed",),
}


def duration(seconds):
    """Three digits and a unit."""
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size or unit == "µs":
            return f"{figure(seconds / size)}\N{NO-BREAK SPACE}{unit}"


def megabytes(count):
    return f"{figure(count / 1e6)} MB"


def figure(value):
    """Three significant digits, without an exponent."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def ratio(values):
    """The median of the rounds' ratios, with the lowest and the highest."""
    return f"{figure(np.median(values))} ({figure(min(values))} to {figure(max(values))})"


def machine(*packages):
    """A sentence that names the CPU and the versions."""
    name, info = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else ():
        name = line.partition(":")[2].strip() if line.startswith("model name") else name
    features = binding.get_host_cpu_features()
    widest = "AVX-512" if features.get("avx512f") else "AVX2" if features.get("avx2") else "no AVX2"
    versions = ", ".join(f"{p} {version(p)}" for p in ("numpy", "numba", "scikit-learn", *packages))
    return (
        f"{name} ({binding.get_host_cpu_name()}, {widest}), {joblib.cpu_count()} cores; "
        f"Python {platform.python_version()}, {versions}."
    )


def write_table(options, name, header, rows, note=""):
    """Print a Markdown table and write it out, along with its benchmark's line on the machine."""
    lines = [header, ["---"] * len(header), *rows]
    text = "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
    text += f"\n{note}\n" if note else ""
    print(f"\n{name}\n\n{text}", flush=True)
    _write(options, "table", name, text)
    packages = filter(_is_installed, OTHER_PACKAGES.get(options.benchmark, ()))
    _write(options, "machine", options.benchmark, f"Measured on {machine(*packages)}\n")


def _is_installed(package):
    return any(distributions(name=package))


def _write(options, kind, name, text):
    """Write between the markers of the page that has them, or else to a file of its own."""
    marker, end = f"<!-- {kind} {name} -->\n", "<!-- end -->"
    for page in options.out.rglob("*.md"):
        before, found, rest = page.read_text(encoding="utf-8").partition(marker)
        if found:
            page.write_text(
                f"{before}{marker}\n{text}\n{rest[rest.index(end) :]}", encoding="utf-8"
            )
            return
    _path(options, "", f"{kind}_{name}.md").write_text(text, encoding="utf-8")


def new_figure(*grid, **settings):
    """A figure and its axes, without a screen."""
    from matplotlib.figure import Figure

    drawing = Figure(layout="constrained", figsize=settings.pop("figsize", (7, 4)))
    return drawing, drawing.subplots(*grid, **settings)


def write_figure(options, name, drawing):
    """Write a plot to figures/<name>.png."""
    path = _path(options, "figures", f"{name}.png")
    drawing.savefig(path, dpi=110)
    print(f"Wrote {path}", flush=True)


def _path(options, folder, file):
    (options.out / folder).mkdir(parents=True, exist_ok=True)
    return options.out / folder / file
