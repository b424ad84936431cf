"""How long to leave MLflow alone after it has failed, or has asked for a pause."""

import time
from collections.abc import Callable
from contextlib import suppress
from http.client import HTTPConnection, HTTPResponse

from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

_FIRST_PAUSE, _LONGEST_PAUSE = 1.0, 60.0
_BUSY = (429, 502, 503, 504)
"""The statuses by which a server, or the proxy before it, says that a later request may succeed."""


class Backoff:
    """Exponential backoff, and never less than the server's Retry-After.

    `is_busy` says whether the server's last reply asked for patience, and `failures` counts the attempts
    that have failed since the last progress.
    """

    def __init__(self) -> None:
        self.is_busy, self.failures = False, 0
        self._not_before, self._pause = 0.0, _FIRST_PAUSE

    def observe_replies(self, on_busy: Callable[[int, float], None]) -> None:
        """From now on, call `on_busy` with the status and the Retry-After of each refusal in this process.

        MLflow's client repeats some requests a few times, obeying that header, and then raises an error that
        no longer has it. Every reply passes through this method, so that is where it is read.
        """
        get_response = HTTPConnection.getresponse

        def observed(connection: HTTPConnection) -> HTTPResponse:
            reply = get_response(connection)
            self.is_busy = reply.status in _BUSY
            if self.is_busy:
                asked = 0.0
                with suppress(InvalidHeader):
                    # It is a number of seconds, or a date.
                    asked = Retry().parse_retry_after(reply.getheader("Retry-After", "0"))
                self._not_before = time.monotonic() + asked
                on_busy(reply.status, asked)
            return reply

        HTTPConnection.getresponse = observed  # type: ignore[method-assign, assignment]

    def wait_as_asked(self) -> None:
        time.sleep(max(0.0, self._not_before - time.monotonic()))

    def progressed(self) -> None:
        self.failures = 0

    def failed(self) -> float:
        """Count a failed attempt, and return the seconds to wait before the next."""
        self.failures += 1
        self._pause = min(_LONGEST_PAUSE, 2 * self._pause) if self.failures > 1 else _FIRST_PAUSE
        return self._pause
