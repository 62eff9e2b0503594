"""Warnings about what MNE says is no signal."""

from .._engine.report import tell
from .._input.mne_objects import note_on_triggers
from .._warnings import SuspectEntropyWarning
from .cuts import Cut
from .recording import Recording


def warn_of_bad_spans(cuts: list[Cut], remedy: str) -> None:
    """Say how many windows have samples that MNE annotations mark as bad, if any has."""
    touched = [(cut, cut.touch_bad()) for cut in cuts if cut.recording.bad_spans]
    if count := sum(int(found.sum()) for _, found in touched):
        cut, found = next(pair for pair in touched if pair[1].any())
        tell(
            f"{count:,} of {sum(len(cut.starts) for cut in cuts):,} windows hold samples that are "
            f"annotated as BAD, first at {cut.recording.clock.describe(cut.starts[found.argmax()])}"
            f" of {cut.recording.name}. They are taken as they are. {remedy}",
            SuspectEntropyWarning,
        )


def warn_of_triggers(recording: Recording) -> None:
    """Say which channels hold event codes, if any does."""
    if triggers := [name for name in recording.channel_names or () if name in recording.triggers]:
        tell(note_on_triggers(triggers), SuspectEntropyWarning)
