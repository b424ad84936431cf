"""What the reader of a report should know about its input."""

from dataclasses import dataclass, field
from pathlib import Path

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

    def shorten(self, path: Path) -> None:
        """Call a file by its name alone. A report is passed on, and should not show its author's folders."""
        self.reading = [sentence.replace(str(path), path.name) for sentence in self.reading]
        self.warned = {sentence.replace(str(path), path.name) for sentence in self.warned}
