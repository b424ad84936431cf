"""The file that takes a solver process's standard output and error, one run at a time."""

import ctypes
import mmap
import os
import struct
import sys
from contextlib import suppress
from functools import cache

from frpexp.core.output import KEPT_BYTES, CappedOutput

_MOST_BYTES = 1 << 20
"""The size past which the supervisor cuts the middle out, so that a flood cannot fill the disk."""
_COUNT = struct.Struct("q")


class OutputFile:
    """Made before the fork, and so shared by the supervisor and its solver. It outlives a killed solver.

    A cut leaves the start of the output in the file. The number of bytes cut, and the last of them, go to
    shared memory, since the run may print nothing more.
    """

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self._cut = mmap.mmap(-1, _COUNT.size + KEPT_BYTES)

    def clear(self) -> None:
        _COUNT.pack_into(self._cut, 0, 0)
        os.ftruncate(self.descriptor, 0)

    def trim(self) -> None:
        size = os.fstat(self.descriptor).st_size
        if size > _MOST_BYTES:
            self._cut[_COUNT.size :] = os.pread(self.descriptor, KEPT_BYTES, size - KEPT_BYTES)
            os.ftruncate(self.descriptor, KEPT_BYTES)
            _COUNT.pack_into(self._cut, 0, _COUNT.unpack_from(self._cut)[0] + size - KEPT_BYTES)

    def text(self) -> str:
        """What has been written since `clear`, capped."""
        if not (size := os.fstat(self.descriptor).st_size):
            return ""
        output = CappedOutput()
        output.add(os.pread(self.descriptor, KEPT_BYTES, 0))
        if cut := _COUNT.unpack_from(self._cut)[0]:
            output.skip(cut - KEPT_BYTES)
            output.add(self._cut[_COUNT.size :])
        tail_start = max(KEPT_BYTES, size - KEPT_BYTES)
        output.skip(tail_start - KEPT_BYTES)
        output.add(os.pread(self.descriptor, KEPT_BYTES, tail_start))
        return output.text()

    def flushed_text(self) -> str:
        """`text`, with what this process still holds in the buffers of Python and of C."""
        with suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
            sys.stderr.flush()
        _c_library().fflush(None)
        return self.text()


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL(None)
