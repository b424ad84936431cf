"""The peak of resident memory during one run."""

from frpexp.core import system


class PeakMemory:
    """Make one when a method is called, and ask it when the method has returned.

    Linux lets a process reset its peak. Elsewhere the peak is that of the process's whole life, so it is
    the run's only if it rose meanwhile; otherwise the memory at the two ends is all that is known.
    """

    def __init__(self) -> None:
        system.reset_peak_memory()
        self.at_start, self._earlier_peak = system.memory()

    def peak(self) -> int:
        """Bytes, the interpreter and the instance included; 0 where the system does not tell."""
        resident, peak = system.memory()
        return max(self.at_start, resident, peak if peak > self._earlier_peak else 0)
