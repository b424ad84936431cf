"""How long to leave MLflow alone after it has failed, or has asked for a pause."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

_FIRST_PAUSE, _LONGEST_PAUSE = 1.0, 60.0
_BUSY = (429, 502, 503, 504)
"""The statuses by which a server, or the proxy before it, says that a later request may succeed."""


class Backoff:
    """Exponential backoff, and never less than the server's Retry-After.

    `is_busy` says whether the last failure was a server's request for patience, and `failures` counts the
    attempts that have failed since anything last succeeded.
    """

    def __init__(self) -> None:
        self.is_busy, self.failures = False, 0
        self._not_before, self._pause = 0.0, _FIRST_PAUSE

    def observe_replies(self, on_busy: Callable[[int, float], None]) -> None:
        """From now on, call `on_busy` with the status and the Retry-After of each refusal in this process.

        MLflow's client obeys that header for a few tries, and then raises an error that no longer has it.
        Every refusal passes through this method of urllib3's, so that is where it is read.
        """
        increment = Retry.increment

        def observed(retry: Retry, *arguments: Any, **named: Any) -> Retry:
            reply = named.get("response")
            self.is_busy = reply is not None and reply.status in _BUSY
            if reply is not None and self.is_busy:
                asked = 0.0
                with suppress(InvalidHeader):
                    asked = retry.get_retry_after(reply) or 0.0
                self._not_before = time.monotonic() + asked
                on_busy(reply.status, asked)
            return increment(retry, *arguments, **named)

        Retry.increment = observed  # type: ignore[method-assign, assignment]

    def wait_as_asked(self) -> None:
        time.sleep(max(0.0, self._not_before - time.monotonic()))

    def succeeded(self) -> None:
        self.is_busy, self.failures = False, 0

    def failed(self) -> float:
        """Count a failed attempt, and return the seconds to wait before the next."""
        self.failures += 1
        self._pause = min(_LONGEST_PAUSE, 2 * self._pause) if self.failures > 1 else _FIRST_PAUSE
        return self._pause
