"""Time against length: Monte Carlo, the exact count and the rivals (Liu et al., section 4.2)."""

from functools import partial

import numpy as np

from skentropy import count_matches, mc_sample_entropy

from ..output import duration, figure, new_figure, write_figure, write_table
from ..timing import seconds
from .rivals import RIVALS
from .series import noise
from .trials import FIRST, SECOND, M, R

STOP_AFTER = 60  # seconds: a run this long is a contestant's last
NEVER_START = 150  # seconds: nor does a run start that is predicted to take longer

SAMPLED = {
    name: partial(mc_sample_entropy, r_mode="absolute", random_state=0, **settings)
    for name, settings in (("Monte Carlo, first", FIRST), ("Monte Carlo, second", SECOND))
}
OURS = {**SAMPLED, "our exact count": partial(count_matches, r_mode="absolute")}
CONTESTANTS = {**OURS, **RIVALS}


def predict(times, power):
    """The time at 2**power: as measured, or growing on as between the last two lengths."""
    if power in times:
        return times[power]
    last = max(times)
    return times[last] * (times[last] / times[last - 1]) ** (power - last)


def goes_on(times, power):
    if len(times) < 2:
        return True
    return times[max(times)] <= STOP_AFTER and predict(times, power) <= NEVER_START


def _time(call):
    """The median of up to five runs, with no new one after a second, and the value."""
    spent = []
    while len(spent) < 5 and sum(spent) < 1:
        taken, value = seconds(call)
        spent.append(taken)
    return float(np.median(spent)), value


def _measure(whole, powers):
    for count in CONTESTANTS.values():  # compile
        count(whole[: 2 ** powers[0]], M, R)
    times = {name: {} for name in CONTESTANTS}
    for power in powers:
        x, counts = whole[: 2**power], {}
        for name, count in CONTESTANTS.items():
            if goes_on(times[name], power):
                times[name][power], counts[name] = _time(partial(count, x, M, R * x.std()))
                print(f"2^{power}, {name}: {duration(times[name][power])}", flush=True)
        if len({own for name, own in counts.items() if name not in SAMPLED}) > 1:
            raise RuntimeError(f"The exact counts differ at 2^{power} samples: {counts}")
    return times


def _write_times(options, signal, times, powers):
    rows = [
        [f"2^{power}", *(duration(own[power]) if power in own else "-" for own in times.values())]
        for power in powers
    ]
    note = (
        f"The first samples of {signal}; m = {M}, r = {R}; one thread. The exact counts all agree. "
        f"A dash follows a run of over {STOP_AFTER} s, or stands for one predicted to take over "
        f"{NEVER_START} s."
    )
    write_table(options, "papers_time_by_length", ["Samples", *times], rows, note)


def _write_ratios(options, times, power):
    def cell(ours, rival):
        gain = figure(predict(times[rival], power) / predict(times[ours], power))
        measured = power in times[rival] and power in times[ours]
        return gain if measured else f"{gain} (extrapolated)"

    header = [f"Times as fast at 2^{power}", *(f"as the {rival}" for rival in RIVALS)]
    rows = [[ours, *(cell(ours, rival) for rival in RIVALS)] for ours in OURS]
    stopped = any(power not in own for own in times.values())
    note = "An extrapolation continues the growth between the last two lengths measured."
    write_table(options, "papers_time_ratios", header, rows, note if stopped else "")


def _draw(options, signal, times, powers):
    drawing, panel = new_figure(figsize=(8, 4))
    for name, own in times.items():
        panel.semilogy(list(own), list(own.values()), "o-" if name in OURS else "x--", label=name)
    panel.set_xticks(powers, [f"$2^{{{power}}}$" for power in powers])
    panel.set(xlabel="samples", ylabel="seconds", title=f"{signal}, m = {M}, r = {R}")
    drawing.legend(loc="outside right center")
    write_figure(options, "papers_time_by_length", drawing)


def run(options):
    powers, claimed_at = (range(12, 15), 14) if options.quick else (range(14, 23), 20)
    signal, whole = noise("pink", 2 ** powers[-1])
    times = _measure(whole, powers)
    _write_times(options, signal, times, powers)
    _write_ratios(options, times, claimed_at)
    _draw(options, signal, times, powers)
