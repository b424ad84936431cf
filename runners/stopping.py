"""Termination a sweep early, with all that has finished kept."""

import errno
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from frpexp.core.errors import InputError


class Stopped(Exception):
    """An experiment was stopped by its surroundings, such as a full disk.

    The finished runs are kept, and running the experiment again does the rest.

    Example:
        >>> try:
        ...     raise frpexp.Stopped("the disk is full")  # As `frpexp.run` would.
        ... except frpexp.Stopped as stop:
        ...     print(stop, stop.exit_status)
        the disk is full 3
    """

    exit_status = 3


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM ended the work."""

    def __init__(self, number: int) -> None:
        super().__init__(f"stopped by {signal.Signals(number).name}")
        self.exit_status = 128 + number


@contextmanager
def disk_guard(folder: Path) -> Iterator[None]:
    """Turn a full or failing disk into a Stopped."""
    try:
        yield
    except (OSError, InputError) as error:
        cause = error if isinstance(error, OSError) else error.__cause__
        number = getattr(cause, "errno", None)
        if number not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EROFS, errno.ESTALE):
            raise
        raise Stopped(
            f"cannot write to {folder}: {os.strerror(number)}. The journal has every run before this one."
        ) from None


class Signals:
    """Turns SIGINT and SIGTERM into Interrupted, at a moment when that does no harm."""

    def __init__(self) -> None:
        self._held = False
        self._pending: int | None = None

    @contextmanager
    def caught(self) -> Iterator["Signals"]:
        previous = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
        self.install()
        try:
            yield self
        finally:
            for number, handler in previous.items():
                if handler is not None and _in_main_thread():
                    signal.signal(number, handler)

    def install(self) -> None:
        """Take the signals, also back from Ray, which claims SIGTERM when it connects."""
        for number in (signal.SIGINT, signal.SIGTERM) if _in_main_thread() else ():
            signal.signal(number, self._handle)

    @contextmanager
    def held(self) -> Iterator[None]:
        """Put off a first signal until `check`, or the end of the block. A second one is not put off."""
        self._held = True
        try:
            yield
        finally:
            self._held = False
        self.check()

    def check(self) -> None:
        number, self._pending = self._pending, None
        if number is not None:
            raise Interrupted(number)

    def _handle(self, number: int, _: object) -> None:
        if self._held and self._pending is None:
            self._pending = number
        else:
            self._pending = None
            raise Interrupted(number)


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
