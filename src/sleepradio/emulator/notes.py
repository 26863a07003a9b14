"""A run's caveats. They are worked out here, once, and every report shows the same words.

No note holds a number that varies from run to run, so a sweep can gather them by their text.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ..base.errors import ModelWarning, warn
from ..base.text import printable
from ..base.values import protocol_name
from ..radio.node import declared
from ..radio.subroutine import on_subroutine
from .setup import Setup

STOP_NOTES = {
    "max_rounds": "cut short by the limit on rounds: nodes were still running, "
    "so the rounds and the energy are only lower bounds",
    "quiet": "stopped when all running nodes waited for a signal that could never come: "
    "the energy leaves out their endless wait",
}


def model_note(
    protocol: object, model: str | None, duplex: bool | None = None, concurrent: bool | None = None
) -> str | None:
    """One line, if these options are not the radio that the protocol declares."""
    own, mismatches = declared(protocol, "model"), []
    if None not in (own, model) and own != model:
        mismatches.append(f"is written for the {own} model, but runs under {model}")
    if declared(protocol, "duplex") and duplex is False:
        mismatches.append("is written for a duplex radio, but runs without one")
    if declared(protocol, "concurrent") is True and concurrent is False:
        mismatches.append("is written for concurrent transmissions, but runs without them")
    if not mismatches:
        return None
    return printable(f"{protocol_name(protocol)} {', and '.join(mismatches)}")


class RunNotes:
    """Gathers the notes of one run, including those on the subroutines that it calls."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._of_subroutines: set[str] = set()
        self._last_checked: object = None

    def all(self, stopped: str, *, unwoken: bool = False, waiting: bool = True) -> tuple[str, ...]:
        """``unwoken`` says that nodes wait to be woken, and ``waiting`` that running ones wait."""
        setup = self._setup
        bounds = [
            ("n", setup.n, len(setup.network.labels)),
            ("max_degree", setup.max_degree, setup.rule.max_degree),
        ]
        notes = [
            STOP_NOTES.get(stopped) if waiting or stopped != "quiet" else None,
            "some nodes were never woken, so their code did not run" if unwoken else None,
            model_note(setup.protocol, setup.model, setup.duplex, setup.concurrent),
            *setup.parameter_notes,
            *sorted(self._of_subroutines),
            *(
                f"nodes were told a bound {name} below the true value, "
                "so the protocol's guarantees do not hold"
                for name, told, true in bounds
                if told < true
            ),
            *setup.rule.notes,
        ]
        return tuple(printable(note) for note in notes if note)

    @contextmanager
    def watching_subroutines(self) -> Iterator[None]:
        token = on_subroutine.set(self._check_subroutine)
        try:
            yield
        finally:
            on_subroutine.reset(token)

    def _check_subroutine(self, inner: object) -> None:
        """The radio is fixed before any node starts, so all that is left to do is to warn."""
        if inner is self._last_checked:  # every node brings the same one
            return
        self._last_checked, setup = inner, self._setup
        if declared(inner, "until", "").startswith("stable"):
            note = (
                f"the subroutine {protocol_name(inner)} is written to run until it is stable, but "
                "a subroutine is never cut short, so its caller goes on only if it returns"
            )
            if note not in self._of_subroutines:
                self._of_subroutines.add(note)
                warn(note, ModelWarning)
        # Where the outer protocol declares the same, the user overrode it, and has its note.
        model = declared(inner, "model")
        other_model = model not in (None, setup.model, declared(setup.protocol, "model"))
        no_duplex = declared(inner, "duplex") and not (
            setup.duplex or declared(setup.protocol, "duplex")
        )
        not_concurrent = declared(inner, "concurrent") is True and not (
            setup.concurrent or declared(setup.protocol, "concurrent") is True
        )
        switches = ["duplex=True"] * bool(no_duplex) + ["concurrent=True"] * not_concurrent
        if not (other_model or switches):
            return
        note = f"the subroutine {model_note(inner, setup.model, setup.duplex, setup.concurrent)}"
        if note in self._of_subroutines:
            return
        self._of_subroutines.add(note)
        if switches or (model, setup.model) != ("no-cd", "cd"):  # cd withholds nothing from it
            needs = [f"model={model!r}"] * other_model + switches
            advice = f"put @sleepradio.declare({', '.join(needs)}) on the protocol that calls it"
            warn(f"{note}: {advice}", ModelWarning)
