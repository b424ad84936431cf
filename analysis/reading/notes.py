"""What the reader of a report should know about its input."""

from dataclasses import dataclass, field

from frpexp.analysis.wording import warn


@dataclass
class Notes:
    """`reading` says how each table was read. `cautions` limit the findings."""

    reading: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    warned: set[str] = field(default_factory=set)
    """Those of `reading` that were raised as warnings too, which a terminal has already shown."""

    def warn(self, message: str) -> None:
        """Warn of input that may not have been read as meant, and keep the warning for the page."""
        warn(message)
        self.reading.append(f"{message}.")
        self.warned.add(f"{message}.")
