"""Problems in files. A format is known by its content, never by the file's name."""

from frpexp.formats.pulp_model import from_pulp
from frpexp.formats.reading import read_problem, read_problems, referenced_files
from frpexp.formats.writing import write_problem

__all__ = ["from_pulp", "read_problem", "read_problems", "referenced_files", "write_problem"]
